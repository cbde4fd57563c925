#include "harness/threads/scenario.h"

#include "harness/generate/generator.h"

static const Operation thread_mark = {.name = "thread"}, join_mark = {.name = "join"};

static void append_range(Script *to, const Script *from, size_t first, size_t end) {
    for (size_t i = first; i < end; i++) {
        const Call call = script_get(from, i);
        script_append(to, &call);
    }
}

Scenario *scenario_new(Arena *arena, const Script *setup) {
    Scenario *scenario = arena_alloc(arena, Scenario, 1);
    scenario->calls = arena_script(arena);
    script_extend(scenario->calls, setup);
    scenario->starts[0] = script_length(setup);
    return scenario;
}

void scenario_add_thread(Scenario *scenario, const Script *calls) {
    g_assert(scenario->n_threads < THREADS_MAX);
    script_extend(scenario->calls, calls);
    if (script_length(calls) > 0)
        scenario->starts[++scenario->n_threads] = script_length(scenario->calls);
}

size_t scenario_values_before(const Scenario *scenario, size_t observed) {
    size_t count = 0;
    for (size_t i = 0; i < observed; i++)
        count += scenario_observed(scenario, i).op->n_fields;
    return count;
}

Script *scenario_setup(const Scenario *scenario) {
    Script *setup = script_copy(scenario->calls);
    script_truncate(setup, scenario->starts[0]);
    return setup;
}

bool role_is_exclusive(const Operation *op) {
    return g_strcmp0(op->role, "exclusive") == 0;
}

static bool may_overlap(const Operation *one, const Operation *other) {
    return !role_is_exclusive(one) && !role_is_exclusive(other) &&
           !(one->role && g_strcmp0(one->role, other->role) == 0);
}

static bool keeps_to_roles(const Scenario *scenario) {
    const size_t *starts = scenario->starts;
    for (size_t thread = 0; thread < scenario->n_threads; thread++)
        for (size_t i = starts[thread]; i < starts[thread + 1]; i++)
            for (size_t j = starts[thread + 1]; j < starts[scenario->n_threads]; j++)
                if (!may_overlap(script_at(scenario->calls, i).op,
                                 script_at(scenario->calls, j).op))
                    return false;
    return true;
}

Script *scenario_to_script(const Scenario *scenario) {
    Script *marked = scenario_setup(scenario);
    for (size_t i = 0; i <= scenario->n_threads; i++) {
        const bool is_thread = i < scenario->n_threads;
        script_append(marked, &(Call){.op = is_thread ? &thread_mark : &join_mark});
        append_range(marked, scenario->calls, scenario->starts[i],
                     is_thread ? scenario->starts[i + 1] : script_length(scenario->calls));
    }
    return marked;
}

Script *scenario_with_call_moved(const Scenario *scenario, size_t thread, bool to_later) {
    Script *marked = scenario_to_script(scenario);
    const size_t *starts = scenario->starts;
    const size_t from = (to_later ? starts[thread + 1] - 1 : starts[thread]) + thread + 1;
    const size_t to = to_later ? starts[scenario->n_threads] + scenario->n_threads + 1 : starts[0];
    Script *moved = script_new();
    for (size_t i = 0; i <= script_length(marked); i++) {
        if (i == to)
            append_range(moved, marked, from, from + 1);
        if (i != from && i < script_length(marked))
            append_range(moved, marked, i, i + 1);
    }
    script_free(marked);
    return moved;
}

static size_t next_mark(const Script *marked, size_t from) {
    while (from < script_length(marked) && script_at(marked, from).op != &thread_mark &&
           script_at(marked, from).op != &join_mark)
        from++;
    return from;
}

Scenario *scenario_from_script(Arena *arena, const Script *marked) {
    g_autoptr(Script) part = script_new();
    append_range(part, marked, 0, next_mark(marked, 0));
    Scenario *scenario = scenario_new(arena, part);
    for (size_t mark = script_length(part); mark < script_length(marked);) {
        const size_t end = next_mark(marked, mark + 1);
        script_truncate(part, 0);
        append_range(part, marked, mark + 1, end);
        if (script_at(marked, mark).op == &thread_mark)
            scenario_add_thread(scenario, part);
        else
            script_extend(scenario->calls, part);
        mark = end;
    }
    return scenario->n_threads > 0 && scenario->starts[0] <= SETUP_MAX &&
                   scenario_n_overlapping(scenario) <= OVERLAPPING_MAX &&
                   scenario_n_observed(scenario) <= OBSERVED_MAX && keeps_to_roles(scenario)
               ? scenario
               : NULL;
}
