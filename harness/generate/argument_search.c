#include "harness/generate/argument_search.h"

#include "harness/generate/draw.h"
#include "ops/lang/types/bytes.h"
#include "ops/run/interpret.h"

enum {
    STEPS_MAX = 8,  /* each mends one comparison, and tests seldom join more */
    SLACK_MAX = 64, /* how far beyond a boundary an argument may land */
};

typedef struct {
    GRand *random;
    const State *state;
    Call *call;
} ArgumentSearch;

static Number value_of(const ArgumentSearch *search, const Expr *expr) {
    return interpret_expr(expr, search->state, search->call->values, NULL);
}

/* One of the arguments in `expr`, or NULL. */
static const Expr *pick_argument(const ArgumentSearch *search, const Expr *expr) {
    const size_t count = G_N_ELEMENTS(expr->operands), first = draw_below(search->random, count);
    const Expr *found = expr->kind == EXPR_LOCAL ? expr : NULL;
    for (size_t i = 0; i < count && !found; i++)
        if (expr->operands[(first + i) % count])
            found = pick_argument(search, expr->operands[(first + i) % count]);
    return found;
}

/* Approximate beyond 64 bits, which spares every check for overflow. */
static long double gap(const ArgumentSearch *search, const Expr *left, const Expr *right) {
    return (long double)value_of(search, left) - (right ? (long double)value_of(search, right) : 0);
}

/* Moves one argument by the secant method, so that left - right comes to `target`. `right` may be
 * NULL. The secant is widened until it has a slope, for the sake of division. */
static void close_gap(ArgumentSearch *search, const Expr *argument, const Expr *left,
                      const Expr *right, long double target) {
    const Type *type = search->call->op->fields[argument->slot].type;
    Number *value = &search->call->values[argument->slot];
    /* Numbers that are compared can follow from a run of bytes only by way of its size. */
    const bool by_size = type->sort == SORT_BYTES && left->sort == SORT_INT;
    const Number start = by_size ? (Number)bytes_size(*value) : *value;
    const long double before = gap(search, left, right);
    long double moved = (long double)start;
    for (Number step = 1; step <= G_MAXUINT32; step *= 64) {
        *value = by_size ? draw_run_of_size((size_t)(start + step)) : start + step;
        const long double rise = gap(search, left, right) - before;
        if (rise != 0) {
            moved += (target - before) * (long double)step / rise;
            break;
        }
    }
    const Number held = (Number)CLAMP(moved, (long double)type->min, (long double)type->max);
    *value = by_size ? draw_run_of_size((size_t)MIN(held, BYTES_SIZE_MAX)) : type_draw(type, held);
}

/* A value of left - right for which the comparison is as wanted: often the very boundary. */
static long double wanted_gap(GRand *random, ExprKind kind, bool wanted) {
    const int slack = g_rand_boolean(random) ? 0 : (int)draw_below(random, SLACK_MAX);
    if (kind == EXPR_EQUAL || kind == EXPR_NOT_EQUAL)
        return wanted == (kind == EXPR_EQUAL) ? 0 : g_rand_boolean(random) ? 1 + slack : -1 - slack;
    const bool below = wanted == (kind == EXPR_LESS || kind == EXPR_LESS_EQUAL);
    const bool strict = wanted == (kind == EXPR_LESS || kind == EXPR_GREATER);
    return (below ? -1 : 1) * (strict + slack);
}

static void make_member(ArgumentSearch *search, const Expr *argument, const Expr *test) {
    const size_t slot = test->operands[0]->slot;
    const Store *store = &search->state->stores[slot];
    const Variable *variable = description_variable(search->state->description, slot);
    if (store->n_entries == 0)
        return;
    const Number held =
        store_element(store, variable, draw_below(search->random, store->n_entries));
    close_gap(search, argument, test->operands[1], NULL, (long double)held);
}

/* Mends one of the reasons why `test` is not as wanted. */
static void take_step(ArgumentSearch *search, const Expr *test, bool wanted) {
    Expr *const *operands = test->operands;
    const Expr *argument = pick_argument(search, test);
    if (!argument)
        return;
    if (test->kind == EXPR_NOT) {
        take_step(search, operands[0], !wanted);
    } else if (test->kind == EXPR_AND || test->kind == EXPR_OR) {
        const size_t side = draw_below(search->random, 2);
        const bool is_fine = (value_of(search, operands[side]) != 0) == wanted;
        take_step(search, operands[is_fine ? 1 - side : side], wanted);
    } else if (expr_is_comparison(test->kind) && operands[0]->sort != SORT_BOOL) {
        close_gap(search, argument, operands[0], operands[1],
                  wanted_gap(search->random, test->kind, wanted));
    } else if (test->kind == EXPR_IN && wanted) {
        make_member(search, argument, test);
    } else {
        Number *value = &search->call->values[argument->slot];
        *value = type_mutate(search->call->op->fields[argument->slot].type, *value,
                             1 + (Number)draw_below(search->random, SLACK_MAX));
    }
}

bool argument_search(GRand *random, const State *state, Call *call, const Expr *test, bool wanted) {
    ArgumentSearch search = {random, state, call};
    for (size_t steps = 0; (value_of(&search, test) != 0) != wanted; steps++) {
        if (steps == STEPS_MAX)
            return false;
        take_step(&search, test, wanted);
    }
    return true;
}
