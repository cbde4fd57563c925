#include "harness/audit/oracle.h"

#include "harness/triage/triage.h"
#include "ops/run/interpret.h"

/* How often a batch must fail again before the code's globals are taken to be the cause. */
enum { BATCH_REPEATS = 2 };

/* The runs of some scripts. */
typedef struct {
    Run *runs;
    size_t count;
    size_t faulty; /* the first in which the code is not as its model, or `count` */
} CheckedRuns;

CodeOracle *code_oracle_new(const Description *description, const char *directory) {
    CodeOracle *oracle = g_new0(CodeOracle, 1);
    oracle->description = description;
    oracle->runner = runner_new(description, directory);
    return oracle;
}

void code_oracle_free(CodeOracle *oracle) {
    g_clear_pointer(&oracle->failure, script_free);
    runner_free(oracle->runner);
    g_free(oracle);
}

const Script *code_oracle_failure(const CodeOracle *oracle) {
    return oracle->failure;
}

void code_oracle_keep_allowed(const CodeOracle *oracle, Script *script) {
    g_autoptr(Script) calls = script_copy(script);
    g_autoptr(State) state = state_new(oracle->description);
    script_truncate(script, 0);
    for (size_t i = 0; i < script_length(calls); i++) {
        Call call = script_get(calls, i);
        const Step step = interpret_call(state, &call);
        if (step == STEP_DONE) {
            script_append(script, &call);
        } else if (step == STEP_OVERFLOW) {
            state_free(state);
            state = state_new(oracle->description);
            interpret_script(state, script);
        }
    }
}

static void keep_allowed(const void *oracle, Script *script) {
    code_oracle_keep_allowed(oracle, script);
}

static void checked_runs_clear(CheckedRuns *batch) {
    for (size_t i = 0; i < batch->count; i++)
        script_free(batch->runs[i].script);
    g_free(batch->runs);
}
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(CheckedRuns, checked_runs_clear)

static bool run_and_compare(CheckedRuns *batch, CodeOracle *oracle, const Run *expected,
                            size_t count, GError **error) {
    *batch = (CheckedRuns){g_new0(Run, count), count, 0};
    for (size_t i = 0; i < count; i++)
        batch->runs[i] =
            (Run){.script = script_copy(expected[i].script), .trace = expected[i].trace};
    if (!runner_run(oracle->runner, batch->runs, count,
                    oracle->keeps_globals ? RUN_ALONE : RUN_SHARED, error))
        return false;
    size_t index = 0;
    while (batch->faulty < count && !run_differs_from_model(&batch->runs[batch->faulty],
                                                            expected[batch->faulty].script, &index))
        batch->faulty++;
    return true;
}

/* The last of `count` scripts failed after the others in a new process, but not alone. If globals
 * are the cause, it cannot have been the first, and the same history will fail again. */
static bool is_caused_by_globals(CodeOracle *oracle, const Run *expected, size_t count) {
    for (size_t i = 0; i < BATCH_REPEATS; i++) {
        g_auto(CheckedRuns) batch = {0};
        runner_refresh(oracle->runner);
        if (count == 1 ||
            (run_and_compare(&batch, oracle, expected, count, NULL) && batch.faulty == count))
            return false;
    }
    return true;
}

bool code_oracle_check(CodeOracle *oracle, const Run *expected, size_t count, bool afresh,
                       GError **error) {
    g_auto(CheckedRuns) batch = {0};
    if (afresh)
        runner_refresh(oracle->runner);
    if (!run_and_compare(&batch, oracle, expected, count, error))
        return false;
    if (batch.faulty == batch.count)
        return true;
    const Triage triage = {oracle->runner, keep_allowed, oracle, oracle->keeps_globals};
    g_auto(Failure) failure = {0};
    if (triage_run(&triage, &batch.runs[batch.faulty], expected[batch.faulty].script, &failure) ||
        (afresh && !is_caused_by_globals(oracle, expected, batch.faulty + 1))) {
        g_clear_pointer(&oracle->failure, script_free);
        oracle->failure = failure_report(&failure, oracle->description, error);
        return false;
    }
    oracle->keeps_globals = true;
    return code_oracle_check(oracle, expected, count, afresh, error);
}

bool code_oracle_objects_are_independent(CodeOracle *oracle, const Script *expected,
                                         const Script *neighbour) {
    g_autoptr(Script) script = script_copy(expected);
    Run run = {.script = script, .neighbour = neighbour};
    size_t index = 0;
    return !runner_run(oracle->runner, &run, 1, RUN_ALONE, NULL) ||
           !run_differs_from_model(&run, expected, &index) ||
           (outcome_is_fatal(&run.outcome) && run.outcome.stage == STAGE_CREATE);
}

bool code_oracle_ask(CodeOracle *oracle, const Execution *execution, bool *commutes,
                     GError **error) {
    g_autoptr(GPtrArray) traces = g_ptr_array_new_with_free_func((GDestroyNotify)script_free);
    for (int b_first = 0; b_first < 2; b_first++)
        g_ptr_array_add(traces, execution_trace(oracle->description, execution, b_first));
    /* The check passes only if these traces are, result for result, what the code returned. */
    *commutes = execution_traces_agree(execution, traces->pdata[0], traces->pdata[1]);
    for (guint i = 0; i < traces->len; i++) {
        g_autoptr(State) state = state_new(oracle->description);
        script_truncate(traces->pdata[i], interpret_script(state, traces->pdata[i]));
    }
    const Run runs[] = {{.script = traces->pdata[0]}, {.script = traces->pdata[1]}};
    return code_oracle_check(oracle, runs, G_N_ELEMENTS(runs), false, error);
}
