/* Let the period be a multiple of every divisor. Between two neighbouring constants, the values of
 * a point can be moved, by whole periods and keeping their order, until each is within a period of
 * the one before. No predicate notices, and with n variables they end within n periods of a
 * constant. Zero counts as a constant, since a remainder has the sign of its dividend. */
#include "gen_spex/concept/representatives.h"

#include "ops/lang/operator_use.h"
#include "ops/run/interpret.h"

typedef struct {
    Number period, limit;
    GArray *constants; /* of gint64 */
} Periodicity;

static bool is_constant(const Expr *expr, Number *value) {
    if (expr->sort != SORT_INT || expr_contains(expr, EXPR_LOCAL))
        return false;
    bool overflow = false;
    *value = interpret_expr(expr, NULL, NULL, &overflow);
    return !overflow && ABS(*value) <= G_MAXINT64;
}

static bool is_polynomial(const Expr *expr) {
    const OperatorUse use = operator_use(expr);
    return !use.division && !use.choice;
}

/* A remainder of a variable by a constant; or of a polynomial, if its sign does not matter. */
static bool scan_remainder(Periodicity *periodicity, const Expr *expr, bool sign_matters) {
    Number divisor = 0;
    if (expr->kind != EXPR_REMAINDER || !is_constant(expr->operands[1], &divisor) || divisor == 0 ||
        !(sign_matters ? expr->operands[0]->kind == EXPR_LOCAL : is_polynomial(expr->operands[0])))
        return false;
    const Number before = periodicity->period;
    while (periodicity->period % divisor != 0 && periodicity->period <= periodicity->limit)
        periodicity->period += before;
    return periodicity->period <= periodicity->limit;
}

static bool scan_against(Periodicity *periodicity, const Expr *side, Number constant,
                         ExprKind comparison) {
    if (side->kind == EXPR_LOCAL)
        g_array_append_vals(periodicity->constants, &(gint64){(gint64)constant}, 1);
    const bool tests_zero =
        constant == 0 && (comparison == EXPR_EQUAL || comparison == EXPR_NOT_EQUAL);
    return side->kind == EXPR_LOCAL || scan_remainder(periodicity, side, !tests_zero);
}

static bool scan_predicate(Periodicity *periodicity, const Expr *expr) {
    const Expr *left = expr->operands[0], *right = expr->operands[1];
    if (!expr_is_comparison(expr->kind) || left->sort == SORT_BOOL) {
        for (size_t i = 0; i < G_N_ELEMENTS(expr->operands) && expr->operands[i]; i++)
            if (!scan_predicate(periodicity, expr->operands[i]))
                return false;
        return true;
    }
    Number constant = 0;
    if (is_constant(right, &constant))
        return scan_against(periodicity, left, constant, expr->kind);
    if (is_constant(left, &constant))
        return scan_against(periodicity, right, constant, expr->kind);
    return (left->kind == EXPR_LOCAL && right->kind == EXPR_LOCAL) ||
           (scan_remainder(periodicity, left, true) && scan_remainder(periodicity, right, true));
}

static gint ascending(gconstpointer x, gconstpointer y) {
    return (*(const gint64 *)x > *(const gint64 *)y) - (*(const gint64 *)x < *(const gint64 *)y);
}

/* The widest range, and the number of integer variables. The other ranges' ends are constants. */
static size_t scan_ranges(Periodicity *periodicity, const Concept *concept, Number *min,
                          Number *max) {
    size_t count = 0;
    for (const Type *type = concept->types; type < concept->types + concept->n_variables; type++) {
        if (type->sort != SORT_INT)
            continue;
        *min = count ? MIN(*min, type->min) : type->min;
        *max = count++ ? MAX(*max, type->max) : type->max;
    }
    for (const Type *type = concept->types; type < concept->types + concept->n_variables; type++) {
        if (type->sort == SORT_INT && type->min > *min)
            g_array_append_vals(periodicity->constants, &(gint64){(gint64)type->min}, 1);
        if (type->sort == SORT_INT && type->max < *max)
            g_array_append_vals(periodicity->constants, &(gint64){(gint64)type->max}, 1);
    }
    return count;
}

GArray *representatives_find(const Concept *concept, size_t limit) {
    g_autoptr(GArray) constants = g_array_new(false, true, sizeof(gint64));
    Periodicity periodicity = {1, limit, g_array_set_size(constants, 1)};
    LIST_FOR_EACH (const Expr, predicate, concept->predicates)
        if (!scan_predicate(&periodicity, predicate))
            return NULL;
    Number min = 0, max = 0;
    const Number reach = periodicity.period * scan_ranges(&periodicity, concept, &min, &max);
    if (periodicity.period == 1 || max > G_MAXINT64)
        return NULL;
    g_array_sort(constants, ascending);
    g_autoptr(GArray) values = g_array_new(false, false, sizeof(gint64));
    Number next = min;
    for (size_t i = 0; i < constants->len; i++) {
        const Number constant = CLAMP(g_array_index(constants, gint64, i), min, max);
        for (next = MAX(next, constant - reach);
             next <= MIN(constant + reach, max) && values->len <= limit; next++)
            g_array_append_vals(values, &(gint64){(gint64)next}, 1);
    }
    return values->len <= limit ? g_steal_pointer(&values) : NULL;
}
