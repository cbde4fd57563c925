#include "gen_spex/spaces/model/spot_check.h"

#include "ops/run/orders.h"

enum { EXECUTIONS = 400, CALLS_TO_A_STATE = 10 }; /* cheap beside a proof */
enum { SMALL_MIN = -2, SMALL_MAX = 5 };           /* so few that arguments are often equal */

static Call small_call(GRand *rand, const Operation *op) {
    Call call = {.op = op};
    for (size_t i = 0; i < op->n_args; i++) {
        const Type *type = op->fields[i].type;
        const int drawn = g_rand_int_range(rand, SMALL_MIN, SMALL_MAX + 1);
        call.values[i] = type->n_members
                             ? type->members[(size_t)(drawn - SMALL_MIN) % type->n_members].value
                             : CLAMP(drawn, type->min, type->max);
    }
    return call;
}

static bool admits_conflict(const State *start, Execution *execution, const Expr *condition) {
    g_auto(Orders) orders = orders_run(start, execution);
    if (!orders.own.allowed || orders.own.overflowed || orders.other.overflowed ||
        orders_commute(&orders))
        return false;
    execution->a = orders.own.a;
    execution->b = orders.own.b;
    Number frame[PAIR_SLOTS_MAX];
    execution_frame(execution, frame);
    bool overflow = false;
    return interpret_expr(condition, start, frame, &overflow) && !overflow;
}

bool spot_check_refutes(const Description *description, const Operation *a, const Operation *b,
                        bool movers, const Expr *condition) {
    g_autoptr(GRand) rand = g_rand_new_with_seed(0);
    g_autoptr(State) initial = state_new(description);
    g_autoptr(State) state = state_copy(initial);
    for (int i = 1; i <= EXECUTIONS; i++) {
        Execution execution = {.b_first = !movers && i % 2};
        execution.a = small_call(rand, a);
        execution.b = small_call(rand, b);
        if (admits_conflict(state, &execution, condition))
            return true;
        const int next = g_rand_int_range(rand, 0, (int)description->operations->len);
        Call call = small_call(rand, description_op(description, (size_t)next));
        if (interpret_call(state, &call) == STEP_OVERFLOW || i % CALLS_TO_A_STATE == 0)
            state_assign(state, initial);
    }
    return false;
}
