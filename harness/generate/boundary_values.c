#include "harness/generate/boundary_values.h"

#include "harness/generate/draw.h"
#include "ops/run/interpret.h"

enum { EDGES_MAX = 400 }; /* The audit writes a script for each. */

typedef struct {
    BoundaryValues *boundaries;
    const Operation *op; /* whose model is being read, or NULL */
} ModelReader;

/* One that no C type can hold is of no use. */
static void add_constant(BoundaryValues *boundaries, Number value) {
    if (value >= -((Number)1 << 64) && value <= (Number)1 << 64)
        numbers_add_with_neighbours(boundaries->edges, value);
}

static bool can_evaluate_before(const Expr *expr, const Operation *op) {
    for (size_t i = 0; i < G_N_ELEMENTS(expr->operands) && expr->operands[i]; i++)
        if (!can_evaluate_before(expr->operands[i], op))
            return false;
    return !expr_mutates(expr->kind) && (expr->kind != EXPR_LOCAL || expr->slot < op->n_args);
}

static void add_branch(ModelReader *reader, Expr *test) {
    const Operation *op = reader->op;
    if (op && expr_contains(test, EXPR_LOCAL) && can_evaluate_before(test, op))
        g_ptr_array_add(reader->boundaries->branches[op->index], test);
}

static void read_expr(ModelReader *reader, Expr *expr, bool is_bound) {
    if (!expr)
        return;
    if (expr->sort == SORT_INT && !expr_contains(expr, EXPR_LOCAL) &&
        !expr_contains(expr, EXPR_STATE)) {
        const Number value = interpret_expr(expr, NULL, NULL, NULL);
        add_constant(reader->boundaries, value);
        if (is_bound)
            numbers_add_once(reader->boundaries->capacities, value);
        return;
    }
    if (expr_is_comparison(expr->kind))
        add_branch(reader, expr);
    /* A `let` may hold a size, so only what is plainly about arguments is ruled out. */
    if (expr_is_comparison(expr->kind) || expr->kind == EXPR_REMAINDER)
        is_bound = expr_contains(expr, EXPR_STATE) ||
                   (reader->op && !can_evaluate_before(expr, reader->op));
    for (size_t i = 0; i < G_N_ELEMENTS(expr->operands); i++)
        read_expr(reader, expr->operands[i], is_bound);
}

static void read_statements(ModelReader *reader, const Stmt *first) {
    for (const Stmt *stmt = first; stmt; stmt = stmt->next) {
        if (stmt->kind == STMT_IF && !expr_is_comparison(stmt->value->kind))
            add_branch(reader, stmt->value);
        read_expr(reader, stmt->target, false);
        read_expr(reader, stmt->value, false);
        read_statements(reader, stmt->body);
        read_statements(reader, stmt->otherwise);
    }
}

BoundaryValues *boundary_values_of_types(Arena *arena, const Description *description) {
    BoundaryValues *boundaries = arena_alloc(arena, BoundaryValues, 1);
    *boundaries =
        (BoundaryValues){arena_array(arena, sizeof(Number)), arena_array(arena, sizeof(Number)),
                         arena_array(arena, sizeof(Number)), arena_array(arena, sizeof(Number)),
                         arena_alloc(arena, GPtrArray *, description->operations->len)};
    add_constant(boundaries, 0);
    numbers_add_once(boundaries->limits, 0);
    for (size_t i = 0; i < description->operations->len; i++) {
        const Operation *op = description_op(description, i);
        boundaries->branches[i] = arena_list(arena);
        for (size_t j = 0; j < op->n_args; j++)
            draw_edges(op->fields[j].type, boundaries->edges, boundaries->limits);
    }
    g_array_set_size(boundaries->edges, MIN(boundaries->edges->len, EDGES_MAX));
    return boundaries;
}

BoundaryValues *boundary_values_of_model(Arena *arena, const Description *description) {
    BoundaryValues *boundaries = boundary_values_of_types(arena, description);
    ModelReader reader = {boundaries, NULL};
    for (size_t i = 0; i < description->variables->len; i++) {
        add_constant(boundaries, description_variable(description, i)->initial);
        numbers_add_once(boundaries->capacities, description_variable(description, i)->initial);
    }
    read_expr(&reader, description->invariant, false);
    for (size_t i = 0; i < description->operations->len; i++) {
        reader.op = description_op(description, i);
        read_expr(&reader, reader.op->requirement, false);
        read_statements(&reader, reader.op->model);
    }
    g_array_set_size(boundaries->edges, MIN(boundaries->edges->len, EDGES_MAX));
    g_array_set_size(boundaries->capacities, MIN(boundaries->capacities->len, EDGES_MAX));
    return boundaries;
}

void boundary_values_add_constant(BoundaryValues *boundaries, Number value) {
    numbers_add_once(boundaries->constants, value);
    numbers_add_with_neighbours(boundaries->edges, value);
}
