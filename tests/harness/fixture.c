#include "tests/harness/fixture.h"

#include "ops/read/read.h"

#include <criterion/criterion.h>

static const char *keep(Rig *rig, char *text) {
    g_ptr_array_add(rig->scratch->owned, text);
    return text;
}

Rig *rig_new(void) {
    Rig *rig = g_new0(Rig, 1);
    rig->scratch = scratch_new();
    rig->options.instrument = INSTRUMENT_CODE;
    rig->inputs = g_ptr_array_new_with_free_func(g_free);
    return rig;
}

void rig_free(Rig *rig) {
    g_clear_pointer(&rig->description, description_free);
    g_ptr_array_unref(rig->inputs);
    scratch_free(rig->scratch);
    g_free(rig);
}

const char *rig_try_file(Rig *rig, const char *path) {
    g_autoptr(GError) error = NULL;
    g_autoptr(GPtrArray) descriptions =
        read_descriptions(path, &(ReadOptions){.preprocessor = rig->options.preprocessor}, &error);
    cr_assert_not_null(descriptions, "%s", error ? error->message : "");
    g_clear_pointer(&rig->description, description_free);
    rig->description = g_ptr_array_steal_index(descriptions, 0);
    rig->directory = g_mkdtemp((char *)scratch_path(rig->scratch, "built-XXXXXX"));
    if (harness_build(rig->description, &rig->options, rig->directory, rig->inputs, &error))
        return NULL;
    cr_assert_eq(error->code, ERROR_INPUT);
    return keep(rig, g_strdup(error->message));
}

const char *rig_try(Rig *rig, const char *yaml) {
    return rig_try_file(rig, scratch_write(rig->scratch, "case.yaml", yaml));
}

static Rig *built(Rig *rig, const char *message) {
    cr_assert_null(message, "%s", message);
    return rig;
}

Rig *rig_of_file(const char *path) {
    Rig *rig = rig_new();
    return built(rig, rig_try_file(rig, path));
}

Rig *rig_of(const char *yaml) {
    Rig *rig = rig_new();
    return built(rig, rig_try(rig, yaml));
}

Audited rig_audit(Rig *rig, guint64 seed) {
    g_autoptr(CodeOracle) oracle = code_oracle_new(rig->description, rig->directory);
    g_autoptr(GError) error = NULL;
    Audited audited = {0};
    oracle->stops_at_first = true;
    if (audit_run(oracle, &(AuditOptions){.seed = seed, .effort = 1}, &audited.report, &error))
        return audited;
    cr_assert_eq(error->code, ERROR_FINDING, "%s", error->message);
    audited.finding = keep(rig, g_strdup(error->message));
    audited.calls = keep(rig, script_encode(code_oracle_failure(oracle)));
    audited.length = script_length(code_oracle_failure(oracle));
    return audited;
}

Script *rig_script(const Rig *rig, const char *calls) {
    Script *script = script_decode(rig->description, calls);
    cr_assert_not_null(script, "%s", calls);
    return script;
}
