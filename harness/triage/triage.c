#include "harness/triage/triage.h"

#include "harness/triage/finding.h"
#include "harness/triage/shrink.h"

/* How often calls are run again to see whether they answer the same. */
enum {
    REPEATS_TO_CLASSIFY = 16, /* a fault that is a toss of a coin looks steady once in 65,536 */
    REPEATS_TO_CONFIRM = 24,  /* more: a miss here would make every later run fork */
    REPEATS_TO_SHRINK = 6,    /* fewer: a miss here only leaves the script longer */
};

typedef struct {
    const Triage *triage;
    Failure *best;
    bool hasty;   /* once a hang has been met, no more time is spent on waiting for others */
    bool screens; /* the fault shows in a shared process too, where a run costs no fork */
    size_t repeats;
} Reduction;

void failure_clear(Failure *failure) {
    g_clear_pointer(&failure->run.script, script_free);
    g_clear_pointer(&failure->run.other, script_free);
    g_clear_pointer(&failure->expected, script_free);
    g_clear_pointer(&failure->second.script, script_free);
}

static void failure_move(Failure *to, Failure *from) {
    failure_clear(to);
    *to = *from;
    *from = (Failure){0};
}

static const Script *failure_calls(const Failure *failure) {
    return failure->expected ? failure->expected : failure->run.script;
}

/* A copy of `run` up to and with the call at `last`, as if no refused call before that had been
 * tried. If that call returned, the outcome says so, whatever came after it. */
static Run cut(const Run *run, size_t last) {
    Run part = {.script = script_new(), .outcome = run->outcome};
    const size_t length = script_length(run->script);
    run_copy_made(run, 0, MIN(last, length), part.script);
    part.outcome.calls = script_length(part.script);
    if (last >= length || (last == run->outcome.calls && run->outcome.stage != STAGE_CALL))
        return part;
    const Call call = script_get(run->script, last);
    script_append(part.script, &call);
    if (last < run->outcome.calls) {
        const bool made = !run->made || run->made[last];
        part.outcome = (Outcome){.kind = made ? OUTCOME_OK : OUTCOME_GUARDED,
                                 .stage = STAGE_CALL,
                                 .calls = part.outcome.calls + made};
    }
    return part;
}

/* Copies `run` as far as its first fault; one on two objects is kept whole. With no fault, the
 * outcome is OUTCOME_OK at STAGE_START, which is the symptom of no failure. */
static void failure_set(Failure *failure, const Run *run, const Script *expected) {
    size_t index = run->outcome.calls;
    if (expected)
        run_differs_from_model(run, expected, &index);
    failure_clear(failure);
    failure->run = run->other ? (Run){script_copy(run->script), script_copy(run->other),
                                      .outcome = run->outcome}
                              : cut(run, index);
    if (expected) {
        failure->expected = script_copy(expected);
        script_truncate(failure->expected, script_length(failure->run.script));
    }
}

static bool hangs(const Failure *failure) {
    return failure->run.outcome.kind == OUTCOME_HANG;
}

/* A hang must also stay in its operation: in haste, a slow call of another would pass for it. */
static bool same_symptom(const Run *one, const Run *other) {
    const Outcome *x = &one->outcome, *y = &other->outcome;
    return x->kind == y->kind && x->stage == y->stage &&
           (x->kind != OUTCOME_HANG || x->stage != STAGE_CALL ||
            run_call(one, x->calls).op == run_call(other, y->calls).op);
}

static Script *allowed_calls(Arena *arena, const Triage *triage, const Script *script) {
    Script *calls = arena_own(arena, script_copy(script), (GDestroyNotify)script_free);
    triage->keep_allowed(triage->data, calls);
    return calls;
}

/* If the harness cannot be started this once, that counts as no fault: the one already found is
 * reported all the same. */
static Run run_in_mode(Arena *arena, const Reduction *reduction, const Script *calls,
                       RunMode mode) {
    Run run = {.script = arena_own(arena, script_copy(calls), (GDestroyNotify)script_free)};
    if (!reduction->best->expected) /* Only a model can say that a false guard is wrong. */
        run.made = arena_alloc(arena, bool, script_length(calls));
    if (!runner_run(reduction->triage->runner, &run, 1, mode, NULL))
        run.outcome = (Outcome){.kind = OUTCOME_NOT_RUN};
    return run;
}

static RunMode alone(const Reduction *reduction) {
    return reduction->hasty ? RUN_HASTY : RUN_ALONE;
}

/* Leaves in `attempt` what `script` does, and returns whether that is the same fault. */
static bool fails_alike(Reduction *reduction, const Script *script, RunMode mode,
                        Failure *attempt) {
    g_autoptr(Arena) arena = arena_new();
    const Script *calls = allowed_calls(arena, reduction->triage, script);
    const Run run = run_in_mode(arena, reduction, calls, mode);
    failure_set(attempt, &run, reduction->best->expected ? calls : NULL);
    return same_symptom(&attempt->run, &reduction->best->run);
}

static bool accept_candidate(Reduction *reduction, Failure *attempt, Script *candidate) {
    failure_move(reduction->best, attempt);
    script_truncate(candidate, 0);
    script_extend(candidate, failure_calls(reduction->best));
    return true;
}

static bool still_fails(Script *candidate, void *data) {
    Reduction *reduction = data;
    g_auto(Failure) attempt = {0};
    const bool alike = (!reduction->screens || reduction->hasty ||
                        fails_alike(reduction, candidate, RUN_SHARED, &attempt)) &&
                       fails_alike(reduction, candidate, alone(reduction), &attempt);
    reduction->hasty |= hangs(&attempt);
    return alike && accept_candidate(reduction, &attempt, candidate);
}

/* For a fault that shows only now and then. */
static bool sometimes_fails(Script *candidate, void *data) {
    for (size_t i = 0; i < REPEATS_TO_SHRINK; i++)
        if (still_fails(candidate, data))
            return true;
    return false;
}

static bool still_differs(Script *candidate, void *data) {
    Reduction *reduction = data;
    g_autoptr(Arena) arena = arena_new();
    const Script *calls = allowed_calls(arena, reduction->triage, candidate);
    const Run first = run_in_mode(arena, reduction, calls, alone(reduction));
    for (size_t i = 0; i < reduction->repeats && first.outcome.kind == OUTCOME_OK; i++) {
        const Run again = run_in_mode(arena, reduction, calls, alone(reduction));
        const size_t agreed = runs_agree_until(&first, &again, 0, script_length(calls));
        if (again.outcome.kind == OUTCOME_OK && agreed < script_length(calls)) {
            Failure attempt = {cut(&first, agreed), .second = cut(&again, agreed)};
            return accept_candidate(reduction, &attempt, candidate);
        }
    }
    return false;
}

static void shrink(Reduction *reduction, ScriptTest *test) {
    g_autoptr(Script) start = script_copy(failure_calls(reduction->best));
    script_free(script_shrink(start, test, reduction));
}

/* Whether `script` alone has the same fault, which then replaces `best`. If not, a model makes
 * what it did instead comparable, and that is kept as the second run. */
static bool confirm(Reduction *reduction, const Script *script) {
    g_auto(Failure) attempt = {0};
    for (size_t i = 0; i < (reduction->best->expected ? REPEATS_TO_CLASSIFY : 1); i++)
        if (fails_alike(reduction, script, alone(reduction), &attempt)) {
            failure_move(reduction->best, &attempt);
            return true;
        }
    if (attempt.expected)
        reduction->best->second =
            (Run){g_steal_pointer(&attempt.run.script), .outcome = attempt.run.outcome};
    return false;
}

/* Whether a new run of the failure's calls ever differs from it; that becomes its second run. */
static bool is_unsteady(const Triage *triage, Failure *failure) {
    const bool slow = hangs(failure) || failure->run.outcome.kind == OUTCOME_SANITIZER;
    for (size_t i = 0, index = 0; i < (slow ? 1 : REPEATS_TO_CLASSIFY); i++) {
        g_auto(Failure) again = {0};
        fails_alike(&(Reduction){triage, .best = failure}, failure->expected, RUN_ALONE, &again);
        if (again.run.outcome.kind != OUTCOME_NOT_RUN &&
            runs_differ(&failure->run, &again.run, &index)) {
            failure->second =
                (Run){g_steal_pointer(&again.run.script), .outcome = again.run.outcome};
            return true;
        }
    }
    return false;
}

/* Twice in a row, so that what the first run leaves behind is seen not to hide it. */
static bool shows_when_shared(Reduction *reduction) {
    g_auto(Failure) attempt = {0};
    const Script *calls = failure_calls(reduction->best);
    return !reduction->triage->isolated && !reduction->hasty &&
           fails_alike(reduction, calls, RUN_SHARED, &attempt) &&
           fails_alike(reduction, calls, RUN_SHARED, &attempt);
}

bool triage_run(const Triage *triage, const Run *run, const Script *expected, Failure *failure) {
    failure_set(failure, run, expected);
    Reduction reduction = {triage, failure, .hasty = hangs(failure)};
    const bool confirmed = expected ? triage->isolated || confirm(&reduction, failure->expected)
                                    : confirm(&reduction, run->script) ||
                                          (run->other && confirm(&reduction, run->other));
    if (!confirmed)
        return triage->isolated;
    g_auto(Failure) unshrunk = {0};
    failure_set(&unshrunk, &failure->run, failure->expected);
    reduction.screens = shows_when_shared(&reduction);
    shrink(&reduction, still_fails);
    if (!expected || !is_unsteady(triage, failure))
        return true;
    reduction.screens = false;
    if (hangs(failure))
        failure_move(failure, &unshrunk); /* Haste has misled the shrinking. */
    else
        shrink(&reduction, sometimes_fails);
    if (!failure->second.script)
        is_unsteady(triage, failure);
    return true;
}

bool triage_difference(const Triage *triage, const Run *one, const Run *other, size_t index,
                       Failure *failure) {
    *failure = (Failure){cut(one, index), .second = cut(other, index)};
    Reduction reduction = {triage, failure, .hasty = true, .repeats = REPEATS_TO_CONFIRM};
    g_autoptr(Script) candidate = script_copy(failure->run.script);
    if (!still_differs(candidate, &reduction))
        return triage->isolated;
    reduction.repeats = REPEATS_TO_SHRINK;
    shrink(&reduction, still_differs);
    return true;
}

Script *failure_report(const Failure *failure, const Description *description, GError **error) {
    if (failure->second.script)
        finding_of_difference(description, &failure->run, &failure->second, error);
    else if (failure->expected)
        finding_of_model(description, &failure->run, failure->expected, error);
    else
        finding_without_model(description, &failure->run, error);
    return script_copy(failure_calls(failure));
}
