#include "harness/explore/later_calls.h"

#include "ops/run/interpret.h"

enum {
    AT_ONCE = 32,
    ROUNDS = 3,     /* of so many executions, for one clause */
    FAULTS_MAX = 8, /* for one operation and one clause: each costs a new process */
    PLAIN_MAX = 4,  /* of the arguments of an operation that was set aside */
};

static bool is_layout(const CodeProfile *profile, const Operation *op) {
    return op->index >= generator_n_ops(profile->generator);
}

/* Mostly with the values of the two calls for arguments. */
static void append_calls(const CodeProfile *profile, const Operation *op,
                         const Execution *execution, size_t count, Script *script) {
    const bool is_testable = op->requirement && !expr_contains(op->requirement, EXPR_STATE);
    for (size_t turn = 0; turn < count; turn++) {
        const Call *source = turn % 2 ? &execution->b : &execution->a;
        Call call = {.op = op};
        for (size_t i = 0; i < op->n_args; i++) {
            const Value value = i < source->op->n_args ? source->values[i] : 0;
            const bool suits = value > 0 && (value <= PLAIN_MAX || is_layout(profile, op));
            call.values[i] = type_draw(op->fields[i].type, suits ? value : 1 + (Value)(turn + i));
        }
        if (!is_testable || interpret_expr(op->requirement, NULL, call.values, NULL))
            script_append(script, &call);
    }
}

/* Adds the calls of `op`. There are more in each round, as more are likelier to fail. */
static void add_calls(const CodeProfile *profile, const Operation *op, Execution *execution,
                      size_t round, ProbeContext *context) {
    script_truncate(execution->suffix, 0);
    if (is_layout(profile, op)) {
        append_calls(profile, op, execution, 1U + (op->n_args > 0), execution->suffix);
        return;
    }
    append_calls(profile, op, execution, (round + script_length(execution->setup)) % (round + 2),
                 execution->setup);
    probe_context_set(context, execution->setup, &execution->a, &execution->b);
    probe_write(&(Probe){.kind = PROBE_READ}, context, execution->suffix);
    append_calls(profile, op, execution, 2 * round, execution->suffix);
}

/* Adds the two orders, `times` times over. */
static void add_orders(BatchRunner *batches, const Execution *execution, size_t times) {
    for (size_t i = 0; i < 2 * times; i++) {
        g_autoptr(Script) script = execution_script(execution, i % 2);
        script_extend(batch_add(batches), script);
    }
}

/* Whether two runs differ in a call that both came to. They are of the two orders if `exchanged`.
 */
static bool differ(const Execution *execution, const Run *one, const Run *other, bool exchanged) {
    const size_t first = script_length(execution->setup);
    const size_t end = MIN(one->outcome.calls, other->outcome.calls);
    return end >= first + 2 && (!runs_agree_at(one, first, other, first + exchanged) ||
                                !runs_agree_at(one, first + 1, other, first + !exchanged) ||
                                runs_agree_until(one, other, first + 2, end) < end);
}

/* An address, say, differs from one run to the next, whatever the order. */
static bool differ_steadily(BatchRunner *batches, const Execution *execution) {
    enum { TIMES = 4, RUNS = 2 * TIMES };
    batch_clear(batches);
    add_orders(batches, execution, TIMES);
    batch_risk(batches, RUNS);
    const Run *runs = batch_result(batches, 0);
    for (size_t i = 0; i + 2 < RUNS; i++)
        if (!differ(execution, &runs[i], &runs[i + 1], true) ||
            differ(execution, &runs[i], &runs[i + 2], false))
            return false;
    return true;
}

/* Whether the calls were made in `run`, which has a first, with results that satisfy it. */
static bool is_admitted(const ClauseRegion *region, const Expr *condition,
                        const Execution *execution, const Run *run) {
    const size_t first = script_length(execution->setup);
    const Execution made = {.a = script_get(run->script, first),
                            .b = script_get(run->script, first + 1)};
    return run->made[first] && run->made[first + 1] &&
           observations_satisfy(region->observed, &made, condition);
}

bool later_calls_show_order(const ClauseRegion *region, const Expr *condition,
                            const Operation *op) {
    const CodeProfile *profile = region->observed->profile;
    BatchRunner *batches = profile->batches;
    g_autoptr(Arena) arena = arena_new();
    Execution executions[AT_ONCE];
    for (size_t i = 0; i < AT_ONCE; i++)
        executions[i] = (Execution){.setup = arena_script(arena), .suffix = arena_script(arena)};
    for (size_t round = 0, faults = 0; round < ROUNDS && faults < FAULTS_MAX; round++) {
        batch_clear(batches);
        for (size_t i = 0; i < AT_ONCE; i++) {
            region_draw(region, &executions[i]);
            add_calls(profile, op, &executions[i], round, region->observed->comparer->context);
            add_orders(batches, &executions[i], 1);
        }
        faults += batch_risk(batches, FAULTS_MAX - faults);
        size_t i = 0;
        for (const Run *ab = batch_result(batches, 0); i < AT_ONCE; i++, ab += 2)
            if (differ(&executions[i], ab, ab + 1, true) &&
                is_admitted(region, condition, &executions[i], ab))
                break;
        if (i < AT_ONCE && differ_steadily(batches, &executions[i]))
            return true;
    }
    return false;
}

bool later_calls_usable(const CodeProfile *profile, const Operation *op) {
    g_autoptr(Arena) arena = arena_new();
    ProbeContext *context = probe_context_new(arena, profile);
    GRand *random = draw_random_new(arena, 0);
    g_autoptr(Execution) execution = execution_new();
    batch_clear(profile->batches);
    for (size_t i = 0; i < AT_ONCE; i++) {
        const ValuePool pool = value_pool_new(profile->generator, random, POOL_SMALL);
        script_truncate(execution->setup, 0);
        value_pool_script(&pool, i / 2, execution->setup);
        if (value_pool_call(&pool, value_pool_operation(&pool), &execution->a) &&
            value_pool_call(&pool, value_pool_operation(&pool), &execution->b)) {
            add_calls(profile, op, execution, i % ROUNDS, context);
            add_orders(profile->batches, execution, 1);
        }
    }
    return batch_risk(profile->batches, 1) == 0;
}
