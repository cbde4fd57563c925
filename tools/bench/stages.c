/* Where the time goes: the stages of a cold run, one after another in this process. */
#include "gen_spex/spaces/inference.h"
#include "harness/audit/audit.h"
#include "ops/read/read.h"
#include "tools/bench/cost.h"
#include "tools/bench/section.h"

typedef enum { CONTEXT, READ, COMPILE, AUDIT, VALIDATE, LEARN, ASK, STAGES } TimedStage;

static const char *const stage_names[] = {"making Z3's context",
                                          "reading the descriptions",
                                          "compiling the harnesses",
                                          "auditing",
                                          "proving invariants",
                                          "learning and proving pairs",
                                          "running the questions on the code"};

typedef struct {
    Arena *arena;
    Smt *smt;
    double mark, spent[STAGES];
} Stopwatch;

static bool lap(Stopwatch *watch, TimedStage stage, bool succeeded) {
    const double now = cost_processor_now();
    watch->spent[stage] += now - watch->mark;
    watch->mark = now;
    return succeeded;
}

/* An oracle's processes are counted only once it has ended. */
static bool audit(const Description *description, const char *folder, GError **error) {
    g_autoptr(CodeOracle) oracle = code_oracle_new(description, folder);
    return audit_run(oracle, &(AuditOptions){.effort = 1}, &(AuditReport){0}, error);
}

static bool ask(const Description *description, const char *folder, const Pair *pair,
                GError **error) {
    g_autoptr(CodeOracle) oracle = code_oracle_new(description, folder);
    bool commutes = false;
    for (guint i = 0; i < pair->asked->len; i++) {
        g_autoptr(Execution) execution = execution_decode(description, pair->asked->pdata[i]);
        if (!code_oracle_ask(oracle, execution, &commutes, error))
            return false;
    }
    return true;
}

static bool time_description(Stopwatch *watch, const Description *description, GError **error) {
    const char *folder = description->implementation ? cost_folder(watch->arena, error) : NULL;
    if (description->implementation &&
        !(folder &&
          lap(watch, COMPILE,
              harness_build(description, &(BuildOptions){0}, folder, NULL, error)) &&
          lap(watch, AUDIT, audit(description, folder, error))))
        return false;
    Inference inference = {.description = description};
    if (!lap(watch, VALIDATE, infer_validate(watch->smt, &inference, error)))
        return false;
    for (size_t a = 0; a < description->operations->len; a++)
        for (size_t b = a; b < description->operations->len; b++) {
            g_autoptr(Pair) pair = infer_pair(watch->smt, &inference, a, b, error);
            if (!lap(watch, LEARN, pair != NULL) ||
                (folder && !lap(watch, ASK, ask(description, folder, pair, error))))
                return false;
        }
    return true;
}

static void start(Stopwatch *watch, Arena *arena) {
    *watch = (Stopwatch){.arena = arena, .mark = cost_processor_now()};
    watch->smt = arena_own(arena, smt_new(), (GDestroyNotify)smt_free);
    lap(watch, CONTEXT, true);
}

static bool time_paper(Stopwatch *watch, GError **error) {
    static const char *const names[] = {"set", "queue", "register", "map"};
    for (size_t i = 0; i < G_N_ELEMENTS(names); i++) {
        g_autofree char *path = g_strdup_printf(SPEX_SOURCE_DIR "/specs/%s.yaml", names[i]);
        g_autoptr(GPtrArray) read = read_descriptions(path, NULL, error);
        if (!lap(watch, READ, read != NULL) || !time_description(watch, read->pdata[0], error))
            return false;
    }
    return true;
}

static bool time_wide(Stopwatch *watch, GError **error) {
    g_autofree char *text = wide_description(40);
    g_autoptr(Description) description = read_yaml_text("wide.yaml", text, error);
    return lap(watch, READ, description != NULL) && time_description(watch, description, error);
}

static double share(const Stopwatch *watch, TimedStage stage) {
    double total = 0;
    for (TimedStage each = 0; each < STAGES; each++)
        total += watch->spent[each];
    return 100 * watch->spent[stage] / total;
}

static bool run(GString *out, GError **error) {
    g_autoptr(Arena) arena = arena_new();
    Stopwatch paper, wide;
    start(&paper, arena);
    if (!time_paper(&paper, error))
        return false;
    start(&wide, arena);
    if (!time_wide(&wide, error))
        return false;
    g_autoptr(GString) rows = g_string_new("stage|the paper's four|40 operations, no code\n");
    for (TimedStage stage = 0; stage < STAGES; stage++)
        g_string_append_printf(rows, "%s|%.0f%%|%.0f%%\n", stage_names[stage], share(&paper, stage),
                               share(&wide, stage));
    markdown_table(out, rows->str, 1);
    g_string_append_printf(
        out, "\nShares of processor time, on %s. A real run also forks for each pair.\n",
        machine_text());
    return true;
}

const Section section_stages = {"stages", "Where the time goes", false, run};
