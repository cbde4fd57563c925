#include "harness/threads/serial_orders.h"

#include "harness/generate/generator.h"
#include "ops/run/interpret.h"

#include <string.h>

static SerialOrders *serial_orders_new(Arena *arena, const Scenario *scenario) {
    SerialOrders *serial = arena_alloc(arena, SerialOrders, 1);
    *serial = (SerialOrders){scenario, arena_array(arena, sizeof(History)),
                             arena_array(arena, sizeof(RefusedCall))};
    return serial;
}

/* A walk through all orders, with the model. */
typedef struct {
    Arena *arena;
    SerialOrders *serial;
    GPtrArray *ends; /* of State *, one for each order */
    size_t next[THREADS_MAX], width;
    guint32 done;
    RefusedCall path;
    History history;
} OrderWalk;

static void add_order(OrderWalk *walk, const State *state) {
    History order = walk->history;
    order.values = arena_alloc(walk->arena, Value, walk->width);
    memcpy(order.values, walk->history.values, walk->width * sizeof(Value));
    g_array_append_val(walk->serial->orders, order);
    g_ptr_array_add(walk->ends, state_copy(state));
}

static bool walk_orders(OrderWalk *walk, const State *state);

/* Walks on from the state after `call`, which is the next of `thread`. */
static bool walk_after(OrderWalk *walk, size_t thread, const Call *call, const State *state) {
    const Scenario *scenario = walk->serial->scenario;
    const size_t index = walk->next[thread]++ - scenario->starts[0];
    memcpy(walk->history.values + scenario_values_before(scenario, index), call->values,
           call->op->n_fields * sizeof(Value));
    walk->history.after[index] = walk->done;
    walk->done ^= 1U << index;
    walk->path.before[walk->path.n_before++] = index;
    const bool is_fair = walk_orders(walk, state);
    walk->path.n_before--;
    walk->done ^= 1U << index;
    walk->next[thread]--;
    return is_fair;
}

static bool walk_orders(OrderWalk *walk, const State *state) {
    const Scenario *scenario = walk->serial->scenario;
    if (walk->path.n_before == scenario_n_overlapping(scenario)) {
        add_order(walk, state);
        return true;
    }
    g_autoptr(State) after = state_new(state->description);
    bool goes_on = false;
    for (size_t thread = 0; thread < scenario->n_threads; thread++) {
        if (walk->next[thread] == scenario->starts[thread + 1])
            continue;
        Call call = script_get(scenario->calls, walk->next[thread]);
        state_assign(after, state);
        const Step step = interpret_call(after, &call);
        if (step == STEP_FORBIDDEN) {
            walk->path.call = walk->next[thread] - scenario->starts[0];
            g_array_append_val(walk->serial->refusals, walk->path);
        } else if (step != STEP_DONE || !walk_after(walk, thread, &call, after)) {
            return false;
        }
        goes_on |= step == STEP_DONE;
    }
    return goes_on;
}

static bool is_always_allowed(const GPtrArray *states, Call call) {
    for (guint i = 0; call.op->requirement && i < states->len; i++) {
        g_autoptr(State) state = state_copy(states->pdata[i]);
        if (interpret_call(state, &call) != STEP_DONE)
            return false;
    }
    return true;
}

static bool run_later_calls(OrderWalk *walk, Scenario *scenario) {
    g_autoptr(Script) all = script_copy(scenario->calls);
    script_truncate(scenario->calls, scenario->starts[scenario->n_threads]);
    for (size_t i = script_length(scenario->calls); i < script_length(all); i++) {
        Call call = script_get(all, i);
        const size_t first = scenario_values_before(scenario, scenario_n_observed(scenario));
        if (!is_always_allowed(walk->ends, call))
            continue;
        script_append(scenario->calls, &call);
        ARRAY_FOR_EACH (History, order, walk->serial->orders) {
            if (interpret_call(walk->ends->pdata[order_index], &call) != STEP_DONE)
                return false;
            memcpy(order->values + first, call.values, call.op->n_fields * sizeof(Value));
        }
    }
    return true;
}

SerialOrders *serial_orders_of_model(Arena *arena, const Description *description,
                                     Scenario *scenario) {
    g_autoptr(State) start = state_new(description);
    g_autoptr(Script) setup = scenario_setup(scenario);
    g_autoptr(GPtrArray) ends = g_ptr_array_new_with_free_func((GDestroyNotify)state_free);
    OrderWalk walk = {.arena = arena,
                      .serial = serial_orders_new(arena, scenario),
                      .ends = ends,
                      .width = scenario_values_before(scenario, scenario_n_observed(scenario))};
    walk.history.values = arena_alloc(arena, Value, walk.width);
    memcpy(walk.next, scenario->starts, sizeof walk.next);
    return interpret_script(start, setup) == script_length(setup) && walk_orders(&walk, start) &&
                   run_later_calls(&walk, scenario)
               ? walk.serial
               : NULL;
}

/* The calls of a serial run that returned, and the one that was begun last. */
static RefusedCall path_of(const Scenario *scenario, const spex_history *record) {
    RefusedCall path = {0};
    for (unsigned i = 0; i < record->n_moments; i++) {
        const size_t call = record->moments[i].call - scenario->starts[0];
        if (record->moments[i].kind == spex_moment_call)
            path.call = call;
        else if (record->moments[i].kind == spex_moment_return && path.n_before < OVERLAPPING_MAX)
            path.before[path.n_before++] = call;
    }
    return path;
}

/* Writes a character for each call, so that the text names the path. */
static char *path_text(Arena *arena, const RefusedCall *path, size_t length) {
    char *text = arena_alloc(arena, char, length + 1);
    for (size_t i = 0; i < length; i++)
        text[i] = (char)('a' + path->before[i]);
    return text;
}

static bool stops_in_a_thread(const spex_history *record) {
    return record->stage == spex_stage_threads &&
           (record->ending == spex_ending_refused || record->ending == spex_ending_deadlock ||
            record->ending == spex_ending_livelock);
}

SerialOrders *serial_orders_of_run(Arena *arena, const Scenario *scenario, const ThreadedRun *run) {
    SerialOrders *serial = serial_orders_new(arena, scenario);
    GHashTable *completed =
        arena_table(arena, g_str_hash, g_str_equal); /* paths, and their starts */
    GPtrArray *stopped = arena_list(arena);
    ARRAY_FOR_EACH (const History, history, run->histories) {
        const RefusedCall path = path_of(scenario, history->record);
        char *text = path_text(arena, &path, path.n_before);
        if (history->record->ending == spex_ending_refused)
            g_array_append_val(serial->refusals, path);
        if (stops_in_a_thread(history->record)) {
            g_ptr_array_add(stopped, text);
            continue;
        }
        if (history->record->ending != spex_ending_complete ||
            g_hash_table_contains(completed, text))
            return NULL;
        g_array_append_val(serial->orders, *history);
        for (size_t i = 0; i <= path.n_before; i++)
            g_hash_table_add(completed, path_text(arena, &path, i));
    }
    LIST_FOR_EACH (const char, text, stopped)
        if (!g_hash_table_contains(completed, text))
            return NULL;
    return run->totals.exhausted ? serial : NULL;
}

/* A call that fails often leaves its outputs as an earlier try had set them. So where a call
 * returns a value and its outputs should be untouched, they are not compared. */
static bool has_results(const Operation *op, const Value *expected, const Value *actual) {
    bool are_equal = true, are_untouched = op->returns;
    for (size_t i = op->n_args + op->returns; i < op->n_fields; i++) {
        are_equal &= expected[i] == actual[i];
        are_untouched &= expected[i] == 0;
    }
    return (!op->returns || expected[op->n_args] == actual[op->n_args]) &&
           (are_equal || are_untouched);
}

static bool has_all_results(const Scenario *scenario, const History *order, const History *history,
                            size_t excepted) {
    for (size_t i = 0, at = 0; i < scenario_n_observed(scenario); i++) {
        const Operation *op = scenario_observed(scenario, i).op;
        if (i != excepted && ((order->skipped ^ history->skipped) >> i & 1 ||
                              !has_results(op, order->values + at, history->values + at)))
            return false;
        at += op->n_fields;
    }
    return true;
}

bool order_explains(const Scenario *scenario, const History *order, const History *history,
                    size_t excepted) {
    guint32 out_of_order = 0;
    for (size_t i = 0; i < OVERLAPPING_MAX; i++)
        out_of_order |= history->after[i] & ~order->after[i];
    return !out_of_order && has_all_results(scenario, order, history, excepted);
}

bool history_is_linearizable(const SerialOrders *serial, const History *history) {
    ARRAY_FOR_EACH (const History, order, serial->orders)
        if (order_explains(serial->scenario, order, history, NO_CALL))
            return true;
    return false;
}

bool serial_orders_differ(const SerialOrders *serial) {
    ARRAY_FOR_EACH (const History, order, serial->orders)
        if (!has_all_results(serial->scenario, order, &g_array_index(serial->orders, History, 0),
                             NO_CALL))
            return true;
    return serial->refusals->len > 0;
}
