#include "harness/generate/boundary_values.h"

#include "ops/run/interpret.h"

enum { EDGES_MAX = 400, LIMIT_BITS = 64 };

typedef struct {
    BoundaryValues *boundaries;
    const Operation *op; /* whose model is being read, or NULL */
} Gatherer;

static void add_once(GArray *numbers, Number number) {
    for (guint i = 0; i < numbers->len; i++)
        if (g_array_index(numbers, Number, i) == number)
            return;
    if (numbers->len < EDGES_MAX)
        g_array_append_val(numbers, number);
}

static void add_constant(BoundaryValues *boundaries, Number value) {
    const Number limit = (Number)1 << LIMIT_BITS;
    for (int offset = -1; offset <= 1 && value >= -limit && value <= limit; offset++)
        add_once(boundaries->edges, value + offset);
}

/* Besides its own limits, those of the narrower types in which the code might store it. */
static void add_type(BoundaryValues *boundaries, const Type *type) {
    static const int widths[] = {7, 8, 15, 16, 24, 31, 32, 53, 63};
    for (size_t i = 0; i < type->n_members; i++)
        add_once(boundaries->edges, type->members[i].value);
    if (type->n_members || type->sort == SORT_BOOL)
        return;
    add_once(boundaries->limits, type->min);
    add_once(boundaries->limits, type->max);
    const Number near_limits[] = {type->min, type->max, type->min + 1, type->max - 1};
    for (size_t i = 0; i < G_N_ELEMENTS(near_limits); i++)
        add_once(boundaries->edges, near_limits[i]);
    for (size_t i = 0; i < G_N_ELEMENTS(widths); i++) {
        const Number power = (Number)1 << widths[i];
        const Number near_power[] = {power - 1, power, -power - 1};
        for (size_t j = 0; j < G_N_ELEMENTS(near_power); j++)
            if (type_admits(type, near_power[j]))
                add_once(boundaries->edges, near_power[j]);
    }
}

static bool is_closed(const Expr *expr) {
    return !expr_contains(expr, EXPR_LOCAL) && !expr_contains(expr, EXPR_STATE);
}

static bool can_evaluate_before(const Expr *expr, const Operation *op) {
    for (size_t i = 0; i < G_N_ELEMENTS(expr->operands) && expr->operands[i]; i++)
        if (!can_evaluate_before(expr->operands[i], op))
            return false;
    return !expr_mutates(expr->kind) && (expr->kind != EXPR_LOCAL || expr->slot < op->n_args);
}

static void add_branch(Gatherer *gatherer, Expr *test) {
    const Operation *op = gatherer->op;
    if (op && expr_contains(test, EXPR_LOCAL) && can_evaluate_before(test, op))
        g_ptr_array_add(gatherer->boundaries->branches[op->index], test);
}

static void read_expr(Gatherer *gatherer, Expr *expr, bool is_bound) {
    if (!expr)
        return;
    if (expr->sort == SORT_INT && is_closed(expr)) {
        const Number value = interpret_expr(expr, NULL, NULL, NULL);
        add_constant(gatherer->boundaries, value);
        if (is_bound)
            add_once(gatherer->boundaries->capacities, value);
        return;
    }
    if (expr_is_comparison(expr->kind))
        add_branch(gatherer, expr);
    /* A `let` may hold a size, so only what is plainly about arguments is ruled out. */
    if (expr_is_comparison(expr->kind) || expr->kind == EXPR_REMAINDER)
        is_bound = expr_contains(expr, EXPR_STATE) ||
                   (gatherer->op && !can_evaluate_before(expr, gatherer->op));
    for (size_t i = 0; i < G_N_ELEMENTS(expr->operands); i++)
        read_expr(gatherer, expr->operands[i], is_bound);
}

static void read_statements(Gatherer *gatherer, const Stmt *first) {
    for (const Stmt *stmt = first; stmt; stmt = stmt->next) {
        if (stmt->kind == STMT_IF && !expr_is_comparison(stmt->value->kind))
            add_branch(gatherer, stmt->value);
        read_expr(gatherer, stmt->target, false);
        read_expr(gatherer, stmt->value, false);
        read_statements(gatherer, stmt->body);
        read_statements(gatherer, stmt->otherwise);
    }
}

static GArray *numbers_new(Arena *arena) {
    return arena_own(arena, g_array_new(FALSE, FALSE, sizeof(Number)),
                     (GDestroyNotify)g_array_unref);
}

const BoundaryValues *boundary_values_gather(Arena *arena, const Description *description) {
    const size_t n_ops = description->operations->len;
    BoundaryValues *boundaries = arena_alloc(arena, BoundaryValues, 1);
    *boundaries = (BoundaryValues){numbers_new(arena), numbers_new(arena), numbers_new(arena),
                                   arena_alloc(arena, GPtrArray *, n_ops)};
    Gatherer gatherer = {boundaries, NULL};
    add_constant(boundaries, 0);
    add_once(boundaries->limits, 0);
    for (size_t i = 0; i < n_ops; i++)
        for (size_t j = 0; j < description_op(description, i)->n_args; j++)
            add_type(boundaries, description_op(description, i)->fields[j].type);
    for (size_t i = 0; i < description->variables->len; i++) {
        add_constant(boundaries, description_variable(description, i)->initial);
        add_once(boundaries->capacities, description_variable(description, i)->initial);
    }
    read_expr(&gatherer, description->invariant, false);
    for (size_t i = 0; i < n_ops; i++) {
        gatherer.op = description_op(description, i);
        boundaries->branches[i] = arena_list(arena);
        read_expr(&gatherer, gatherer.op->requirement, false);
        read_statements(&gatherer, gatherer.op->model);
    }
    return boundaries;
}
