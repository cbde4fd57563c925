#include "harness/audit/oracle.h"

#include "harness/triage/finding.h"
#include "harness/triage/shrink.h"
#include "ops/run/interpret.h"

/* How often a fault is run again to see whether it is the same each time. */
enum { REPEATS = 16, REPEATS_OF_BATCH = 2 };

/* A run, beside what the model says of it. Owns both scripts. */
typedef struct {
    Script *expected;
    Run run;
} Trial;

/* The runs of some scripts. */
typedef struct {
    Run *runs;
    size_t count;
    size_t faulty; /* the first in which the code is not as its model, or `count` */
} Batch;

CodeOracle *code_oracle_new(const Description *description, const char *directory) {
    CodeOracle *session = g_new0(CodeOracle, 1);
    session->description = description;
    session->runner = runner_new(description, directory);
    return session;
}

void code_oracle_free(CodeOracle *session) {
    g_clear_pointer(&session->failure, script_free);
    runner_free(session->runner);
    g_free(session);
}

const Script *code_oracle_failure(const CodeOracle *session) {
    return session->failure;
}

void code_oracle_make_lawful(const CodeOracle *session, Script *script) {
    g_autoptr(Script) calls = script_copy(script);
    g_autoptr(State) state = state_new(session->description);
    script_truncate(script, 0);
    for (size_t i = 0; i < script_length(calls); i++) {
        Call call = script_get(calls, i);
        const Step step = interpret_call(state, &call);
        if (step == STEP_DONE) {
            script_append(script, &call);
        } else if (step == STEP_OVERFLOW) {
            state_free(state);
            state = state_new(session->description);
            interpret_script(state, script);
        }
    }
}

static void trial_clear(Trial *trial) {
    g_clear_pointer(&trial->expected, script_free);
    g_clear_pointer(&trial->run.script, script_free);
}
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(Trial, trial_clear)

/* Copies both, as far as the first fault. A wrong result then has the outcome OUTCOME_OK, whatever
 * came after it. Returns whether there is a fault. */
static bool trial_set(Trial *trial, const Run *run, const Script *expected) {
    size_t index = 0;
    const bool faulty = finding_departure(run, expected, &index);
    trial_clear(trial);
    *trial = (Trial){script_copy(expected), {script_copy(run->script), .outcome = run->outcome}};
    if (index < run->outcome.calls)
        trial->run.outcome = (Outcome){.kind = OUTCOME_OK, .calls = index + 1};
    const Outcome *outcome = &trial->run.outcome;
    const size_t length = outcome->calls + (outcome->stage == STAGE_CALL);
    script_truncate(trial->expected, length);
    script_truncate(trial->run.script, length);
    return faulty;
}

/* Whether the code is at fault on `expected` in a process of its own. If the harness cannot be
 * started this once, that counts as no fault: the one in hand is reported all the same. */
static bool trial_run(Trial *trial, CodeOracle *session, const Script *expected, bool hasty) {
    g_autoptr(Script) script = script_copy(expected);
    Run run = {.script = script};
    if (!runner_run(session->runner, &run, 1, hasty ? RUN_HASTY : RUN_ALONE, NULL))
        run.outcome = (Outcome){.kind = OUTCOME_NOT_RUN};
    return trial_set(trial, &run, expected) && run.outcome.kind != OUTCOME_NOT_RUN;
}

static bool trial_hangs(const Trial *trial) {
    return trial->run.outcome.kind == OUTCOME_HANG;
}

static const Operation *trial_last_op(const Trial *trial) {
    const size_t length = script_length(trial->expected);
    return length ? script_get(trial->expected, length - 1).op : NULL;
}

/* A hang must also stay in its operation: in haste, a slow call of another would pass for it. */
static bool same_symptom(const Trial *one, const Trial *other) {
    const Outcome *x = &one->run.outcome, *y = &other->run.outcome;
    return x->kind == y->kind && x->stage == y->stage &&
           (!trial_hangs(one) || x->stage != STAGE_CALL ||
            trial_last_op(one) == trial_last_op(other));
}

typedef struct {
    CodeOracle *session;
    Trial best;
    bool hasty; /* once a hang has been met, no more time is spent on waiting for others */
} Search;

static bool still_fails(Script *candidate, void *data) {
    Search *search = data;
    g_auto(Trial) trial = {0};
    code_oracle_make_lawful(search->session, candidate);
    const bool faulty = trial_run(&trial, search->session, candidate, search->hasty);
    search->hasty |= trial_hangs(&trial);
    if (!faulty || !same_symptom(&trial, &search->best))
        return false;
    trial_set(&search->best, &trial.run, trial.expected);
    script_truncate(candidate, script_length(trial.expected));
    return true;
}

/* Whether a new run of the trial's calls, left in `again`, ever differs from it. */
static bool is_unsteady(CodeOracle *session, const Trial *trial, Trial *again) {
    const OutcomeKind kind = trial->run.outcome.kind;
    const size_t repeats = kind == OUTCOME_HANG || kind == OUTCOME_SANITIZER ? 1 : REPEATS;
    for (size_t i = 0, index = 0; i < repeats; i++) {
        trial_run(again, session, trial->expected, false);
        if (again->run.outcome.kind != OUTCOME_NOT_RUN &&
            finding_difference(&trial->run, &again->run, &index))
            return true;
    }
    return false;
}

static bool report(CodeOracle *session, const Trial *trial, const Trial *twin, GError **error) {
    g_clear_pointer(&session->failure, script_free);
    session->failure = script_copy(trial->expected);
    return twin ? finding_of_twins(session->description, &trial->run, &twin->run, error)
                : finding_of_model(session->description, &trial->run, trial->expected, error);
}

static bool shrink_and_report(CodeOracle *session, const Trial *first, GError **error) {
    Search search = {.session = session, .hasty = trial_hangs(first)};
    trial_set(&search.best, &first->run, first->expected);
    script_free(script_shrink(first->expected, still_fails, &search));
    g_auto(Trial) shrunk = search.best, again = {0};
    const Trial *trial = &shrunk;
    bool unsteady = is_unsteady(session, trial, &again);
    if (unsteady && trial_hangs(trial)) { /* Haste has misled the search. */
        trial = first;
        unsteady = is_unsteady(session, trial, &again);
    }
    return report(session, trial, unsteady ? &again : NULL, error);
}

static void batch_clear(Batch *batch) {
    for (size_t i = 0; i < batch->count; i++)
        script_free(batch->runs[i].script);
    g_free(batch->runs);
}
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(Batch, batch_clear)

static bool batch_run(Batch *batch, CodeOracle *session, Script *const *scripts, size_t count,
                      GError **error) {
    *batch = (Batch){g_new0(Run, count), count, 0};
    for (size_t i = 0; i < count; i++)
        batch->runs[i].script = script_copy(scripts[i]);
    if (!runner_run(session->runner, batch->runs, count,
                    session->keeps_globals ? RUN_ALONE : RUN_SHARED, error))
        return false;
    size_t index = 0;
    while (batch->faulty < count &&
           !finding_departure(&batch->runs[batch->faulty], scripts[batch->faulty], &index))
        batch->faulty++;
    return true;
}

/* The last of `count` scripts failed after the others in a new process, but not alone. If globals
 * are the cause, it cannot have been the first, and the same history will fail again. */
static bool is_down_to_globals(CodeOracle *session, Script *const *scripts, size_t count) {
    for (size_t i = 0; i < REPEATS_OF_BATCH; i++) {
        g_auto(Batch) batch = {0};
        runner_refresh(session->runner);
        if (count == 1 ||
            (batch_run(&batch, session, scripts, count, NULL) && batch.faulty == count))
            return false;
    }
    return true;
}

bool code_oracle_check(CodeOracle *session, const GPtrArray *scripts, bool afresh, GError **error) {
    Script *const *expected = (Script **)scripts->pdata;
    g_auto(Batch) batch = {0};
    g_auto(Trial) first = {0}, alone = {0};
    if (afresh)
        runner_refresh(session->runner);
    if (!batch_run(&batch, session, expected, scripts->len, error))
        return false;
    if (batch.faulty == batch.count)
        return true;
    trial_set(&first, &batch.runs[batch.faulty], expected[batch.faulty]);
    if (session->keeps_globals)
        return shrink_and_report(session, &first, error);
    if (trial_run(&alone, session, first.expected, trial_hangs(&first)) &&
        same_symptom(&first, &alone))
        return shrink_and_report(session, &alone, error);
    if (afresh && !is_down_to_globals(session, expected, batch.faulty + 1))
        return report(session, &first, &alone, error);
    session->keeps_globals = true;
    return code_oracle_check(session, scripts, afresh, error);
}

bool code_oracle_keeps_apart(CodeOracle *session, const Script *expected, const Script *neighbour) {
    g_autoptr(Script) script = script_copy(expected);
    Run run = {.script = script, .neighbour = neighbour};
    size_t index = 0;
    return !runner_run(session->runner, &run, 1, RUN_ALONE, NULL) ||
           !finding_departure(&run, expected, &index) ||
           (outcome_is_fatal(&run.outcome) && run.outcome.stage == STAGE_CREATE);
}

bool code_oracle_ask(CodeOracle *session, const Execution *execution, bool *commutes,
                     GError **error) {
    g_autoptr(GPtrArray) traces = g_ptr_array_new_with_free_func((GDestroyNotify)script_free);
    for (int b_first = 0; b_first < 2; b_first++)
        g_ptr_array_add(traces, execution_trace(session->description, execution, b_first));
    /* code_oracle_check passes only if these traces are, result for result, what the code returned.
     */
    *commutes = execution_traces_agree(execution, traces->pdata[0], traces->pdata[1]);
    for (guint i = 0; i < traces->len; i++) {
        g_autoptr(State) state = state_new(session->description);
        script_truncate(traces->pdata[i], interpret_script(state, traces->pdata[i]));
    }
    return code_oracle_check(session, traces, false, error);
}
