#include "ops/run/execution.h"

#include "ops/run/interpret.h"

#include <string.h>

Execution *execution_new(void) {
    Execution *execution = g_new0(Execution, 1);
    execution->setup = script_new();
    execution->suffix = script_new();
    return execution;
}

Execution *execution_copy(const Execution *execution) {
    Execution *copy = g_memdup2(execution, sizeof *execution);
    copy->setup = script_copy(execution->setup);
    copy->suffix = script_copy(execution->suffix);
    return copy;
}

void execution_free(Execution *execution) {
    script_free(execution->setup);
    script_free(execution->suffix);
    g_free(execution);
}

Script *execution_script(const Execution *execution, bool b_first) {
    Script *script = script_copy(execution->setup);
    script_append(script, b_first ? &execution->b : &execution->a);
    script_append(script, b_first ? &execution->a : &execution->b);
    script_extend(script, execution->suffix);
    return script;
}

Script *execution_trace(const Description *description, const Execution *execution, bool b_first) {
    Script *script = execution_script(execution, b_first);
    g_autoptr(State) state = state_new(description);
    for (size_t i = 0; i < script_length(script); i++) {
        Call call = script_get(script, i);
        if (interpret_call(state, &call) == STEP_FORBIDDEN)
            script_truncate(script, i);
        else
            script_set(script, i, &call);
    }
    return script;
}

bool execution_traces_agree(const Execution *execution, const Script *ab, const Script *ba) {
    const size_t first = script_length(execution->setup), length = script_length(ab);
    if (length < first + 2 || length != script_length(ba))
        return false;
    for (size_t i = first; i < length; i++) {
        const Call one = script_get(ab, i);
        const Call other = script_get(ba, i < first + 2 ? 2 * first + 1 - i : i);
        if (!call_same_results(&one, &other))
            return false;
    }
    return true;
}

void execution_frame(const Execution *execution, Value *frame) {
    const size_t split = execution->a.op->n_fields;
    memcpy(frame, execution->a.values, split * sizeof(Value));
    memcpy(frame + split, execution->b.values, execution->b.op->n_fields * sizeof(Value));
}

char *execution_encode(const Execution *execution) {
    g_autoptr(Script) script = execution_script(execution, false);
    g_autofree char *calls = script_encode(script);
    return g_strdup_printf("%s %zu %s", execution->b_first ? "ba" : "ab",
                           script_length(execution->setup), calls);
}

Execution *execution_decode(const Description *description, const char *text) {
    g_auto(GStrv) parts = g_strsplit(text, " ", 3);
    g_autoptr(Script) script =
        g_strv_length(parts) == 3 ? script_decode(description, parts[2]) : NULL;
    guint64 first = 0;
    if (!script || script_length(script) < 2 ||
        !g_ascii_string_to_unsigned(parts[1], 10, 0, script_length(script) - 2, &first, NULL))
        return NULL;
    Execution *execution = execution_new();
    execution->b_first = strcmp(parts[0], "ba") == 0;
    execution->a = script_get(script, first);
    execution->b = script_get(script, first + 1);
    for (size_t i = 0; i < script_length(script); i++) {
        const Call call = script_get(script, i);
        if (i < first || i > first + 1)
            script_append(i < first ? execution->setup : execution->suffix, &call);
    }
    return execution;
}
