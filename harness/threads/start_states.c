#include "harness/threads/start_states.h"

#include "harness/generate/thresholds.h"
#include "ops/run/interpret.h"

#include <string.h>

enum {
    FILL_LENGTH = 1100, /* just past a common capacity; a model's own may make it longer */
    STATES_PER_FILL = 10,
    FILLS_MAX = 24,
    ROOM_FOR_MORE = 2 * OBSERVED_MAX, /* in a setup, after the longest fill */
};

static size_t fill_length(const Generator *generator) {
    size_t length = FILL_LENGTH;
    ARRAY_FOR_EACH (const Number, capacity, generator->boundaries->capacities)
        if (*capacity > 0 && *capacity < SETUP_MAX - ROOM_FOR_MORE)
            length = MAX(length, (size_t)*capacity + 2);
    return length;
}

/* If the first argument cannot count up, it may be a position, and stays 0. `state` may be NULL. */
static bool next_call(const Generator *generator, State *state, size_t index, Call *call) {
    for (size_t try = 0; try < 2; try++) {
        for (size_t i = 0; i < call->op->n_args; i++)
            call->values[i] = i == 0 && try > 0 ? 0 : (Number)index + 1;
        const Step step = !generator_fit(generator, call) ? STEP_FORBIDDEN
                          : state                         ? interpret_call(state, call)
                                                          : STEP_DONE;
        if (step != STEP_FORBIDDEN)
            return step == STEP_DONE;
    }
    return false;
}

/* With a model, it ends where a call is forbidden or no longer changes the state. */
static Script *write_fill(Arena *arena, const Examiner *examiner, const Generator *generator,
                          const Operation *op) {
    Script *fill = arena_script(arena);
    g_autoptr(State) state = examiner->has_model ? state_new(examiner->description) : NULL;
    g_autoptr(State) before = state ? state_copy(state) : NULL;
    const size_t length = fill_length(generator);
    for (Call call = {.op = op}; script_length(fill) < length;) {
        if (!next_call(generator, state, script_length(fill), &call) ||
            (state && state_equal(state, before)))
            break;
        script_append(fill, &call);
        if (state)
            state_assign(before, state);
    }
    return fill;
}

static bool answers_alike(const ThreadedRunner *runner, const Scenario *scenario, size_t index) {
    const Call one = threaded_setup_call(runner, scenario, index - 1);
    const Call other = threaded_setup_call(runner, scenario, index);
    return runner->exchange->calls[index - 1].made == runner->exchange->calls[index].made &&
           call_same_results(&one, &other);
}

/* A call counts as reaching a new site also where it is the first to answer otherwise. */
static Trace *trace_of(const ThreadedRunner *runner, const Scenario *scenario, size_t count) {
    Trace *trace = trace_new(WATCH_RUN, 1);
    for (size_t i = 0; i < count; i++) {
        const spex_planned_call *call = &runner->exchange->calls[i];
        const Event event = {.call = (guint32)i, .kind = EVENT_BLOCK};
        g_array_append_val(trace->work, call->work);
        if (call->reached_new_code || (i > 1 && !answers_alike(runner, scenario, i) &&
                                       answers_alike(runner, scenario, i - 1)))
            g_array_append_val(trace->events, event);
    }
    return trace;
}

static void add_states_of(Arena *arena, Examiner *examiner, const Generator *generator,
                          const Script *fill, GArray *states) {
    const Scenario *scenario = scenario_new(arena, fill);
    const ThreadedRun *run =
        examine_run(arena, examiner, scenario, (spex_plan){.method = spex_method_single});
    if (!run || run->histories->len == 0)
        return;
    const spex_history *record = g_array_index(run->histories, History, 0).record;
    const size_t count = record->stage > spex_stage_setup ? script_length(fill)
                                                          : MIN(record->at, script_length(fill));
    g_autoptr(Trace) trace = trace_of(examiner->runner, scenario, count);
    g_autoptr(GArray) lengths = g_array_new(FALSE, FALSE, sizeof(size_t));
    thresholds_passed(trace, lengths);
    g_array_set_size(lengths, MIN(lengths->len, STATES_PER_FILL));
    if (count > 0 && count < fill_length(generator))
        g_array_append_val(lengths, count);
    ARRAY_FOR_EACH (const size_t, length, lengths)
        g_array_append_val(
            states,
            ((StartState){fill, *length, *length < count ? trace_work(trace, *length) : 0}));
}

GArray *start_states_find(Arena *arena, Examiner *examiner, const Generator *generator) {
    GArray *states = arena_array(arena, sizeof(StartState));
    size_t n_fills = 0;
    LIST_FOR_EACH (const Operation, op, examiner->description->operations) {
        const Script *fill = write_fill(arena, examiner, generator, op);
        if (script_length(fill) > 0 && n_fills++ < FILLS_MAX)
            add_states_of(arena, examiner, generator, fill, states);
    }

    return states;
}
