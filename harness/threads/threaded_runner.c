#include "harness/threads/threaded_runner.h"

#include "harness/run/stderr_excerpt.h"
#include "ops/lang/types/type_class.h"

#include <string.h>

G_STATIC_ASSERT((int)spex_threads_max == (int)THREADS_MAX);
G_STATIC_ASSERT((int)spex_observed_max == (int)OBSERVED_MAX);
G_STATIC_ASSERT((int)spex_setup_max == (int)SETUP_MAX);
G_STATIC_ASSERT((int)spex_fields_max == (int)FIELDS_MAX);
G_STATIC_ASSERT(sizeof(spex_exchange) + sizeof(spex_value) <= spex_data_max);

enum {
    CONTENT_ALIGNMENT = 16, /* as by malloc */
    /* After a longer setup, the scheduler leaves `destroy` out, which would take most of the time.
     */
    DESTROYED_SETUP_MAX = 48,
};

ThreadedRunner *threaded_runner_new(Arena *arena, const ThreadedProgram *program, bool uses_guards,
                                    GError **error) {
    Process *process = process_new(error);
    if (!process)
        return NULL;
    char *data = process->memory->data;
    ThreadedRunner *runner = arena_alloc(arena, ThreadedRunner, 1);
    *runner = (ThreadedRunner){
        program, uses_guards, arena_own(arena, process, (GDestroyNotify)process_free),
        (spex_exchange *)(data + -GPOINTER_TO_SIZE(data) % sizeof(spex_value))};
    return runner;
}

spex_plan threaded_plan(const ThreadedProgram *program, const Scenario *scenario, spex_plan plan) {
    plan.n_threads = (unsigned)scenario->n_threads;
    plan.n_calls = (unsigned)script_length(scenario->calls);
    for (size_t i = 0; i <= scenario->n_threads; i++)
        plan.starts[i] = (unsigned)scenario->starts[i];
    plan.has_locals = program->has_locals;
    plan.destroys =
        program->threading == THREADING_REAL || scenario->starts[0] <= DESTROYED_SETUP_MAX;
    return plan;
}

static bool write_argument(spex_exchange *exchange, const Type *type, Value value, spex_value *to) {
    to->number = value;
    if (!type_class(type)->send)
        return true;
    g_autoptr(GString) content = g_string_new(NULL);
    type_class(type)->send(value, content);
    if (exchange->content_end + content->len >= spex_content_max / 2)
        return false;
    memcpy(exchange->content + exchange->content_end, content->str, content->len + 1);
    to->content.at = GSIZE_TO_POINTER(exchange->content_end);
    to->content.length = content->len;
    exchange->content_end += (content->len / CONTENT_ALIGNMENT + 1) * CONTENT_ALIGNMENT;
    return true;
}

static bool write_calls(const ThreadedRunner *runner, const Script *calls) {
    spex_exchange *exchange = runner->exchange;
    unsigned *n_values = &exchange->plan.n_values;
    exchange->content_end = CONTENT_ALIGNMENT; /* Place 0 means null. */
    *n_values = 0;
    for (size_t i = 0; i < script_length(calls); i++) {
        const CallInPlace call = script_at(calls, i);
        const unsigned guarded = threaded_guarded_action(runner->program->description, call.op);
        exchange->calls[i] = (spex_planned_call){
            .action = (unsigned short)threaded_action(call.op),
            .guarded_action =
                (unsigned short)(runner->uses_guards ? guarded : threaded_action(call.op)),
            .n_args = (unsigned short)call.op->n_args,
            .n_values = (unsigned short)call.op->n_fields,
            .first_value = *n_values};
        for (size_t j = 0; j < call.op->n_args; j++)
            if (!write_argument(exchange, call.op->fields[j].type, call.values[j],
                                &exchange->values[*n_values + j]))
                return false;
        *n_values += (unsigned)call.op->n_fields;
    }
    return true;
}

/* Copies the arguments of `call` and reads its results. The code may have written over anything. */
static void read_values(const spex_exchange *exchange, CallInPlace call, const spex_value *from,
                        Value *to) {
    for (size_t i = 0; i < call.op->n_fields; i++) {
        const Type *type = call.op->fields[i].type;
        const size_t at = MIN(GPOINTER_TO_SIZE(from[i].content.at), spex_content_max);
        if (i < call.op->n_args)
            to[i] = call.values[i];
        else if (type_class(type)->receive && at)
            to[i] = type_class(type)->receive(exchange->content + at,
                                              MIN(from[i].content.length, spex_content_max - at));
        else if (type_class(type)->receive)
            to[i] = 0;
        else
            to[i] = type->sort == SORT_POINTER && from[i].number < 0 ? IDENTITY_MAX + 1
                                                                     : from[i].number;
    }
}

Call threaded_setup_call(const ThreadedRunner *runner, const Scenario *scenario, size_t index) {
    const spex_exchange *exchange = runner->exchange;
    const size_t first =
        MIN(exchange->calls[index].first_value, G_N_ELEMENTS(exchange->values) - FIELDS_MAX);
    Call call = {.op = script_at(scenario->calls, index).op};
    read_values(exchange, script_at(scenario->calls, index), &exchange->values[first], call.values);
    return call;
}

/* Keeps the moments that make sense. */
static spex_history *copy_record(Arena *arena, const Scenario *scenario, const spex_history *from) {
    spex_history *record = arena_alloc(arena, spex_history, 1);
    *record = *from;
    record->ending = MIN(record->ending, spex_ending_fatal);
    record->stage = MIN(record->stage, spex_stage_destroy);
    record->schedule.count = MIN(record->schedule.count, spex_switches_max);
    record->n_moments = 0;
    for (unsigned i = 0; i < MIN(from->n_moments, spex_moments_max); i++) {
        const spex_moment moment = from->moments[i];
        const bool is_threads = moment.thread < scenario->n_threads &&
                                moment.call >= scenario->starts[moment.thread] &&
                                moment.call < scenario->starts[moment.thread + 1];
        if (moment.kind > spex_moment_fails ||
            !(is_threads || (moment.thread == THREADS_MAX && moment.kind > spex_moment_return)))
            break;
        record->n_moments++;
    }
    return record;
}

static History read_history(Arena *arena, const spex_exchange *exchange, const Scenario *scenario,
                            const spex_history *record, const spex_value *values) {
    History history = {.record = copy_record(arena, scenario, record), .skipped = record->skipped};
    guint32 returned = 0;
    for (unsigned i = 0; i < history.record->n_moments; i++) {
        const spex_moment moment = history.record->moments[i];
        if (moment.kind == spex_moment_call)
            history.after[moment.call - scenario->starts[0]] = returned;
        else if (moment.kind == spex_moment_return)
            returned |= 1U << (moment.call - scenario->starts[0]);
    }
    const size_t count = scenario_n_observed(scenario);
    history.values = arena_alloc(arena, Value, scenario_values_before(scenario, count));
    for (size_t i = 0, at = 0; i < count; at += scenario_observed(scenario, i++).op->n_fields)
        read_values(exchange, scenario_observed(scenario, i), values + at, history.values + at);
    return history;
}

static void read_histories(Arena *arena, const spex_exchange *exchange, const Scenario *scenario,
                           ThreadedRun *run) {
    const size_t width = scenario_values_before(scenario, scenario_n_observed(scenario));
    const size_t count = MIN(MIN(run->totals.n_histories, (size_t)spex_histories_max),
                             spex_results_max / MAX(width, 1));
    for (size_t i = 0; i < count; i++) {
        const History history = read_history(arena, exchange, scenario, &exchange->histories[i],
                                             &exchange->results[i * width]);
        g_array_append_val(run->histories, history);
    }
    if (run->outcome.kind == OUTCOME_OK)
        return;
    spex_history last = exchange->current;
    size_t first = 0;
    for (size_t i = 0; i < scenario->starts[0]; i++)
        first += script_at(scenario->calls, i).op->n_fields;
    last.ending = spex_ending_fatal;
    const History history =
        read_history(arena, exchange, scenario, &last, exchange->values + first);
    g_array_append_val(run->histories, history);
}

ThreadedRun *threaded_run(Arena *arena, ThreadedRunner *runner, const Scenario *scenario,
                          spex_plan plan, RunMode mode, GError **error) {
    spex_exchange *exchange = runner->exchange;
    Process *process = runner->process;
    const bool stays = mode == RUN_SHARED && runner->program->threading == THREADING_SCHEDULED;
    if (!stays)
        process_dismiss(process);
    exchange->plan = threaded_plan(runner->program, scenario, plan);
    exchange->totals = (spex_totals){0};
    exchange->current = (spex_history){.ending = spex_ending_fatal};
    if (plan.method == spex_method_single)
        memset(exchange->frames, 0, sizeof exchange->frames);
    if (!write_calls(runner, scenario->calls)) {
        fail_at(error, (Place){0}, "a scenario is too long for the harness to run");
        return NULL;
    }
    if (!process_start(process, runner->program->directory, error))
        return NULL;
    process->memory->slots[0].step = (spex_step){0};
    ThreadedRun *run = arena_alloc(arena, ThreadedRun, 1);
    run->outcome = process_run(process, 1, stays, mode);
    run->totals = exchange->totals;
    run->histories = arena_array(arena, sizeof(History));
    read_histories(arena, exchange, scenario, run);
    if (run->outcome.kind != OUTCOME_OK) {
        g_autofree char *written = process_stderr(process);
        bool from_sanitizer = false;
        run->outcome.stderr_excerpt =
            arena_own(arena, stderr_excerpt_pick(written, &from_sanitizer), g_free);
    }
    return run;
}

Call history_call(const History *history, const Scenario *scenario, size_t index) {
    Call call = {.op = scenario_observed(scenario, index).op};
    memcpy(call.values, history->values + scenario_values_before(scenario, index),
           call.op->n_fields * sizeof(Value));
    return call;
}
