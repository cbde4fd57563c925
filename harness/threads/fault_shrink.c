#include "harness/threads/fault_shrink.h"

#include "harness/triage/shrink.h"

#include <string.h>

/* The work, in steps, after which no more is tried: about a second's. Unlike the shrinker's own
 * limit of time, it is the same on every machine. */
enum { SHRINK_WORK = 60000000, REAL_THREADS_TESTS = 80 };

typedef struct {
    Arena *arena;
    Examiner *examiner;
    ThreadFault *best;
    spex_plan search;
    guint64 work_limit;
    size_t tests_left;
} FaultShrinker;

static bool still_fails(Script *candidate, void *data) {
    FaultShrinker *shrinker = data;
    Examiner *examiner = shrinker->examiner;
    if (examiner->work > shrinker->work_limit || shrinker->tests_left == 0)
        return false;
    g_autoptr(Arena) arena = arena_new();
    Scenario *scenario = scenario_from_script(arena, candidate);
    const SerialOrders *serial = scenario ? examine_orders(arena, examiner, scenario) : NULL;
    ThreadFault *fault =
        serial ? examine_schedules(arena, examiner, serial, shrinker->search, NULL) : NULL;
    shrinker->tests_left -= serial != NULL;
    if (!fault || fault->history.record->ending != shrinker->best->history.record->ending)
        return false;
    shrinker->best = fault;
    arena_own(shrinker->arena, g_steal_pointer(&arena), (GDestroyNotify)arena_free);
    return true;
}

/* A call that need not overlap any is easier to follow outside the threads. */
static bool move_a_call_out(FaultShrinker *shrinker) {
    const Scenario *scenario = shrinker->best->serial->scenario;
    for (size_t i = 0; i < 2 * scenario->n_threads; i++) {
        g_autoptr(Script) marked = scenario_with_call_moved(scenario, i / 2, i % 2);
        if (still_fails(marked, shrinker))
            return true;
    }
    return false;
}

/* A search in full finds the fewest preemptions by itself, but random priorities do not. */
static void drop_switches(FaultShrinker *shrinker) {
    for (unsigned i = shrinker->best->history.record->schedule.count; i-- > 0;) {
        const spex_history *record = shrinker->best->history.record;
        spex_plan plan = {.method = spex_method_single, .schedule = record->schedule};
        if (i >= plan.schedule.count)
            continue;
        memmove(&plan.schedule.switches[i], &plan.schedule.switches[i + 1],
                (--plan.schedule.count - i) * sizeof *plan.schedule.switches);
        ThreadFault *fault = examine_schedules(shrinker->arena, shrinker->examiner,
                                               shrinker->best->serial, plan, NULL);
        if (fault && fault->history.record->ending == record->ending)
            shrinker->best = fault;
    }
}

ThreadFault *fault_shrink(Arena *arena, Examiner *examiner, ThreadFault *fault, spex_plan search) {
    const bool is_real = examiner->runner->program->threading == THREADING_REAL;
    FaultShrinker shrinker = {arena,
                              examiner,
                              fault,
                              search,
                              examiner->work + SHRINK_WORK,
                              is_real ? REAL_THREADS_TESTS : G_MAXSIZE};

    const bool hangs = fault->outcome.kind == OUTCOME_HANG;
    examiner->mode = hangs ? RUN_HASTY : RUN_SHARED;
    for (bool moved = true; moved;) {
        g_autoptr(Script) marked = scenario_to_script(shrinker.best->serial->scenario);
        script_free(script_shrink(marked, still_fails, &shrinker));
        for (moved = false; move_a_call_out(&shrinker);)
            moved = true;
    }
    drop_switches(&shrinker);
    examiner->mode = RUN_SHARED;
    if (!is_real || !hangs)
        return shrinker.best;
    /* In haste, a slow call may have been taken for a hang. */
    ThreadFault *unhurried =
        examine_schedules(arena, examiner, shrinker.best->serial, search, NULL);
    return unhurried ? unhurried : fault;
}
