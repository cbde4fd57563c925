#include "harness/threads/examine.h"

#include "harness/run/hang_detector.h"
#include "ops/run/interpret.h"

enum {
    FIRST_PATIENCE = 50000, /* steps, which take about a millisecond */
    PATIENCE_FACTOR = 10,
    /* What these cost, counted in steps. */
    PROCESS_WORK = 300000,
    REQUEST_WORK = 10000,
    ORDER_WORK = 100,
    SETUP_CALL_WORK = 20,
};

Examiner *examiner_new(Arena *arena, const ThreadedProgram *program, bool has_model,
                       GError **error) {
    Examiner *examiner = arena_alloc(arena, Examiner, 1);
    *examiner =
        (Examiner){.description = program->description,
                   .has_model = has_model,
                   .runner = threaded_runner_new(arena, program, !has_model, error),
                   .waiting = arena_alloc(arena, Waiting, program->description->operations->len),
                   .patience = FIRST_PATIENCE,
                   .mode = RUN_SHARED};
    return examiner->runner ? examiner : NULL;
}

static bool is_scheduled(const Examiner *examiner) {
    return examiner->runner->program->threading == THREADING_SCHEDULED;
}

static gint64 worker_time(const Examiner *examiner) {
    const Process *process = examiner->runner->process;
    return process->worker_waits ? process_cpu_time(process->memory->worker) : 0;
}

static ThreadedRun *run_in_mode(Arena *arena, Examiner *examiner, const Scenario *scenario,
                                spex_plan plan, RunMode mode) {
    plan.patience = examiner->patience;
    const bool is_started = mode == RUN_SHARED && examiner->runner->process->worker_waits;
    const gint64 time_before = is_started ? worker_time(examiner) : 0;
    ThreadedRun *run =
        examiner_has_stopped(examiner)
            ? NULL
            : threaded_run(arena, examiner->runner, scenario, plan, mode, &examiner->error);
    if (!run)
        return NULL;
    const Outcome *outcome = &run->outcome;
    examiner->work += (is_started ? REQUEST_WORK : PROCESS_WORK) + run->totals.steps;
    examiner->processor_time += MAX(worker_time(examiner) - time_before, 0);
    if (is_scheduled(examiner) && outcome->kind == OUTCOME_HANG && outcome->code == HANG_BLOCKED)
        examiner->unschedulable = "the code waits in a system call";
    if (is_scheduled(examiner) && outcome->kind == OUTCOME_EXIT &&
        outcome->code == spex_status_unschedulable)
        examiner->unschedulable =
            "the code starts threads, maps memory, or needs more than the scheduler provides";
    return examiner->unschedulable ? NULL : run;
}

ThreadedRun *examine_run(Arena *arena, Examiner *examiner, const Scenario *scenario,
                         spex_plan plan) {
    return run_in_mode(arena, examiner, scenario, plan, examiner->mode);
}

/* With real threads, a call that waits shows only as a hang, which is slow to make sure of. */
static RunMode mode_for_waiting(const Examiner *examiner) {
    return is_scheduled(examiner) || examiner->patience == spex_patience_max ? RUN_SHARED
                                                                             : RUN_HASTY;
}

/* Makes the refused call all the same, with no other thread to let it go on. */
static bool call_waits(Arena *arena, Examiner *examiner, const Scenario *scenario,
                       const RefusedCall *refusal) {
    g_autoptr(Script) setup = scenario_setup(scenario);
    g_autoptr(Script) refused = script_new();
    for (size_t i = 0; i <= refusal->n_before; i++) {
        const bool is_last = i == refusal->n_before;
        const Call call = script_get(
            scenario->calls, scenario->starts[0] + (is_last ? refusal->call : refusal->before[i]));
        script_append(is_last ? refused : setup, &call);
    }
    Scenario *probe = scenario_new(arena, setup);
    scenario_add_thread(probe, refused);
    const ThreadedRun *run =
        run_in_mode(arena, examiner, probe, (spex_plan){.method = spex_method_single},
                    mode_for_waiting(examiner));
    if (!run || run->histories->len == 0)
        return false;
    const spex_history *record = g_array_index(run->histories, History, 0).record;
    return record->stage == spex_stage_threads &&
           (record->ending == spex_ending_deadlock || record->ending == spex_ending_livelock ||
            run->outcome.kind == OUTCOME_HANG);
}

static bool refused_calls_wait(Arena *arena, Examiner *examiner, const SerialOrders *serial,
                               bool tries_each) {
    ARRAY_FOR_EACH (const RefusedCall, refusal, serial->refusals) {
        Waiting *waiting =
            &examiner->waiting[scenario_observed(serial->scenario, refusal->call).op->index];
        if (*waiting == WAITING_UNKNOWN || (tries_each && *waiting == WAITING_ALWAYS))
            *waiting = call_waits(arena, examiner, serial->scenario, refusal) ? WAITING_ALWAYS
                                                                              : WAITING_NOT_ALWAYS;
        if (*waiting == WAITING_NOT_ALWAYS)
            return false;
    }
    return true;
}

/* With no model, the guards see to the state, and this to what `requires` says of arguments. */
static bool arguments_are_allowed(const Script *calls) {
    for (size_t i = 0; i < script_length(calls); i++) {
        const Call call = script_get(calls, i);
        const Expr *test = call.op->requirement;
        if (test && !expr_contains(test, EXPR_STATE) &&
            !interpret_expr(test, NULL, call.values, NULL))
            return false;
    }
    return true;
}

static SerialOrders *orders_of_code(Arena *arena, Examiner *examiner, const Scenario *scenario) {
    const ThreadedRun *run =
        arguments_are_allowed(scenario->calls)
            ? run_in_mode(arena, examiner, scenario, (spex_plan){.method = spex_method_serial},
                          mode_for_waiting(examiner))
            : NULL;
    return run ? serial_orders_of_run(arena, scenario, run) : NULL;
}

SerialOrders *examine_orders(Arena *arena, Examiner *examiner, Scenario *scenario) {
    SerialOrders *serial = examiner->has_model
                               ? serial_orders_of_model(arena, examiner->description, scenario)
                               : orders_of_code(arena, examiner, scenario);
    const size_t n_orders = serial ? serial->orders->len : OVERLAPPING_MAX;
    examiner->work += ORDER_WORK * n_orders + (SETUP_CALL_WORK + n_orders) * scenario->starts[0];
    return serial && refused_calls_wait(arena, examiner, serial, false) ? serial : NULL;
}

ThreadFault *examine_schedules(Arena *arena, Examiner *examiner, const SerialOrders *serial,
                               spex_plan plan, spex_totals *totals) {
    const ThreadedRun *run = examine_run(arena, examiner, serial->scenario, plan);
    if (totals)
        *totals = run ? run->totals : (spex_totals){0};
    for (guint i = 0; run && i < run->histories->len; i++) {
        const History *history = &g_array_index(run->histories, History, i);
        examiner->work += ORDER_WORK + serial->orders->len / 4;
        if (history->record->ending == spex_ending_complete &&
            history_is_linearizable(serial, history))
            continue;
        ThreadFault *fault = arena_alloc(arena, ThreadFault, 1);
        const bool is_fatal = history->record->ending == spex_ending_fatal;
        *fault = (ThreadFault){serial, *history,
                               is_fatal ? run->outcome : (Outcome){.kind = OUTCOME_OK}, plan.seed};
        return fault;
    }
    return NULL;
}

ThreadFault *examine_again(Arena *arena, Examiner *examiner, ThreadFault *fault) {
    const spex_plan plan = {.method = spex_method_single,
                            .seed = fault->seed,
                            .schedule = fault->history.record->schedule};
    if (!is_scheduled(examiner))
        return fault;
    process_dismiss(examiner->runner->process);
    return examine_schedules(arena, examiner, fault->serial, plan, NULL);
}

ThreadFault *examine_confirm(Arena *arena, Examiner *examiner, ThreadFault *fault) {
    const unsigned patience = examiner->patience;
    ThreadFault *doubted = arena_alloc(arena, ThreadFault, 1);
    *doubted = *fault;
    examiner->patience = spex_patience_max;
    process_dismiss(examiner->runner->process);
    if (!examiner->has_model)
        doubted->serial = orders_of_code(arena, examiner, fault->serial->scenario);
    const bool stands = doubted->serial &&
                        refused_calls_wait(arena, examiner, doubted->serial, true) &&
                        !(fault->history.record->ending == spex_ending_complete &&
                          history_is_linearizable(doubted->serial, &fault->history));
    ThreadFault *confirmed = stands ? examine_again(arena, examiner, doubted) : NULL;
    examiner->patience =
        confirmed ? patience : MIN(patience * PATIENCE_FACTOR, (unsigned)spex_patience_max);
    return confirmed;
}
