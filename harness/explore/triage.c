#include "harness/explore/triage.h"

#include "harness/triage/finding.h"
#include "harness/triage/shrink.h"

/* How often a script is run again to see whether it answers the same: at first, and to shrink it.
 */
enum { REPEATS = 24, REPEATS_TO_SHRINK = 6 };

typedef struct {
    BatchRunner *batches;
    Run best, twin; /* these own their scripts, in which no call but the last is refused */
    size_t repeats;
} Search;

static void run_clear(Run *run) {
    g_clear_pointer(&run->script, script_free);
    g_clear_pointer(&run->other, script_free);
}
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(Run, run_clear)

static void search_clear(Search *search) {
    run_clear(&search->best);
    run_clear(&search->twin);
}
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(Search, search_clear)

/* `run` up to and with the call at `last`, as if no refused call before that had been tried. */
static Run cut(const Run *run, size_t last) {
    Run part = {.script = script_new(), .outcome = run->outcome};
    const size_t length = script_length(run->script);
    run_copy_made(run, 0, MIN(last, length), part.script);
    part.outcome.calls = script_length(part.script);
    if (last >= length || (last == run->outcome.calls && run->outcome.stage != STAGE_CALL))
        return part;
    const Call call = script_get(run->script, last);
    script_append(part.script, &call);
    if (last < run->outcome.calls)
        part.outcome = (Outcome){.kind = run->made[last] ? OUTCOME_OK : OUTCOME_GUARDED,
                                 .stage = STAGE_CALL,
                                 .calls = part.outcome.calls + run->made[last]};
    return part;
}

/* Runs the calls of `script` that are allowed, in a new process. Lives in `arena`. */
static Run run_alone(Arena *arena, BatchRunner *batches, const Script *script, bool hasty) {
    Run run = {.script = arena_own(arena, script_new(), (GDestroyNotify)script_free),
               .made = arena_alloc(arena, bool, script_length(script))};
    for (size_t i = 0; i < script_length(script); i++) {
        const Call call = script_get(script, i);
        if (batch_allows(batches, &call))
            script_append(run.script, &call);
    }
    if (!runner_run(batches->runner, &run, 1, hasty ? RUN_HASTY : RUN_ALONE, NULL))
        run.outcome = (Outcome){.kind = OUTCOME_NOT_RUN};
    return run;
}

static void keep(Run *kept, const Run *run, size_t last) {
    run_clear(kept);
    *kept = cut(run, last);
}

static bool accept_candidate(const Search *search, Script *candidate) {
    script_truncate(candidate, 0);
    script_extend(candidate, search->best.script);
    return true;
}

static bool still_ends(Script *candidate, void *data) {
    Search *search = data;
    g_autoptr(Arena) arena = arena_new();
    const Outcome *wanted = &search->best.outcome;
    const Run run = run_alone(arena, search->batches, candidate, wanted->kind == OUTCOME_HANG);
    if (run.outcome.kind != wanted->kind || run.outcome.stage != wanted->stage)
        return false;
    keep(&search->best, &run, run.outcome.calls);
    return accept_candidate(search, candidate);
}

static bool still_unsteady(Script *candidate, void *data) {
    Search *search = data;
    g_autoptr(Arena) arena = arena_new();
    const Run first = run_alone(arena, search->batches, candidate, true);
    const size_t length = script_length(first.script);
    for (size_t i = 0; i < search->repeats && first.outcome.kind == OUTCOME_OK; i++) {
        const Run again = run_alone(arena, search->batches, candidate, true);
        const size_t agreed = runs_agree_until(&first, &again, 0, length);
        if (again.outcome.kind == OUTCOME_OK && agreed < length) {
            keep(&search->best, &first, agreed);
            keep(&search->twin, &again, agreed);
            return accept_candidate(search, candidate);
        }
    }
    return false;
}

static void shrink(Search *search, ScriptTest *test) {
    g_autoptr(Script) start = script_copy(search->best.script);
    script_free(script_shrink(start, test, search));
}

static void require_isolation(BatchRunner *batches) {
    batches->alone = batches->disturbed = true;
}

static void report_outcome(BatchRunner *batches, const Run *run) {
    g_autoptr(GError) error = NULL;
    finding_of_outcome(batches->description, run, &error);
    batches->failure = script_copy(run->script);
    g_set_error(&batches->error, SPEX_ERROR, ERROR_FINDING, "%s%s", error->message,
                run->outcome.stage != STAGE_CALL
                    ? ""
                    : "\nif one of these calls is not allowed, say when it is: with `requires` for "
                      "its arguments, or with `guard` for the state");
}

/* Whether `script`, alone, ends as search->best did; which is then shrunk. */
static bool reproduce(Search *search, const Script *script) {
    g_autoptr(Script) candidate = script_copy(script);
    if (!still_ends(candidate, search))
        return false;
    shrink(search, still_ends);
    return true;
}

void triage_fatal(BatchRunner *batches, const Run *run) {
    g_auto(Search) search = {.batches = batches, .best.outcome = run->outcome};
    if (reproduce(&search, run->script) || (run->other && reproduce(&search, run->other))) {
        report_outcome(batches, &search.best);
    } else if (!batches->alone) {
        require_isolation(batches);
    } else if (run->other) {
        report_outcome(batches, run);
    } else {
        keep(&search.best, run, run->outcome.calls);
        report_outcome(batches, &search.best);
    }
}

void triage_unsteady(BatchRunner *batches, const Run *one, const Run *other, size_t index) {
    g_auto(Search) search = {batches, cut(one, index), cut(other, index), REPEATS};
    g_autoptr(Script) candidate = script_copy(search.best.script);
    if (still_unsteady(candidate, &search)) {
        search.repeats = REPEATS_TO_SHRINK;
        shrink(&search, still_unsteady);
    } else if (!batches->alone) {
        require_isolation(batches);
        return;
    }
    batches->failure = script_copy(search.best.script);
    finding_of_twins(batches->description, &search.best, &search.twin, &batches->error);
}
