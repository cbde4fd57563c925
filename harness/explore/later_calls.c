#include "harness/explore/later_calls.h"

#include "ops/run/interpret.h"

enum {
    EXECUTIONS = 96, /* for one clause */
    AT_ONCE = 32,
    REPEATS = 4,    /* of an operation that was set aside, as it may take out one element a call */
    FAULTS_MAX = 6, /* for one operation and one clause: each costs a new process */
};

/* With the values of the two calls for arguments. */
static void append_later(const CodeProfile *profile, const Operation *op,
                         const Execution *execution, Script *script) {
    const bool is_layout = op->index >= generator_n_ops(profile->generator);
    const bool is_testable = op->requirement && !expr_contains(op->requirement, EXPR_STATE);
    for (size_t turn = 0; turn < (is_layout ? 1U + (op->n_args > 0) : REPEATS); turn++) {
        const Call *source = turn % 2 ? &execution->b : &execution->a;
        Call call = {.op = op};
        for (size_t i = 0; i < op->n_args; i++)
            call.values[i] =
                type_draw(op->fields[i].type, i < source->op->n_args ? source->values[i] : 1);
        if (!is_testable || interpret_expr(op->requirement, NULL, call.values, NULL))
            script_append(script, &call);
    }
}

/* Adds the two orders, `times` times over. */
static void add_orders(const CodeProfile *profile, const Operation *op, const Execution *execution,
                       size_t times) {
    for (size_t i = 0; i < 2 * times; i++) {
        Script *script = batch_add(profile->batches);
        state_compare_write(&(StateComparison){execution->setup, execution->a, execution->b,
                                               .states = COMPARE_ORDERS},
                            i % 2, script);
        append_later(profile, op, execution, script);
    }
}

/* The first of the later calls that both runs made, and answered differently; or 0. */
static size_t difference(const Execution *execution, const Run *one, const Run *other) {
    const size_t end = MIN(one->outcome.calls, other->outcome.calls);
    const size_t at = runs_agree_until(one, other, script_length(execution->setup) + 2, end);
    return at < end ? at : 0;
}

/* An address, say, differs from one run to the next, whatever the order. */
static bool differs_steadily(const CodeProfile *profile, const Operation *op,
                             const Execution *execution) {
    enum { TIMES = 4 };
    BatchRunner *batches = profile->batches;
    batch_clear(batches);
    add_orders(profile, op, execution, TIMES);
    batch_risk(batches, (size_t)2 * TIMES);
    const Run *runs = batch_result(batches, 0);
    for (size_t i = 0; i + 2 < (size_t)2 * TIMES; i++)
        if (!difference(execution, &runs[i], &runs[i + 1]) ||
            difference(execution, &runs[i], &runs[i + 2]))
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
        executions[i] = (Execution){.setup = arena_script(arena)};
    for (size_t tried = 0, faults = 0; tried < EXECUTIONS && faults < FAULTS_MAX;
         tried += AT_ONCE) {
        batch_clear(batches);
        for (size_t i = 0; i < AT_ONCE; i++) {
            region_draw(region, &executions[i]);
            add_orders(profile, op, &executions[i], 1);
        }
        faults += batch_risk(batches, FAULTS_MAX - faults);
        size_t i = 0;
        for (const Run *ab = batch_result(batches, 0); i < AT_ONCE; i++, ab += 2)
            if (difference(&executions[i], ab, ab + 1) &&
                is_admitted(region, condition, &executions[i], ab))
                break;
        if (i < AT_ONCE && differs_steadily(profile, op, &executions[i]))
            return true;
    }
    return false;
}

bool later_calls_usable(const CodeProfile *profile, const Operation *op) {
    g_autoptr(GRand) random = g_rand_new_with_seed(0);
    g_autoptr(Execution) execution = execution_new();
    batch_clear(profile->batches);
    for (size_t i = 0; i < AT_ONCE; i++) {
        const ValuePool pool = value_pool_new(profile->generator, random, POOL_SMALL);
        script_truncate(execution->setup, 0);
        value_pool_script(&pool, i, execution->setup);
        if (value_pool_call(&pool, value_pool_operation(&pool), &execution->a) &&
            value_pool_call(&pool, value_pool_operation(&pool), &execution->b))
            add_orders(profile, op, execution, 1);
    }
    return batch_risk(profile->batches, 1) == 0;
}
