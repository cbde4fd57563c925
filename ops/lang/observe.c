/* A backward slice from the results: a statement matters if it returns, or changes something that
 * matters, or decides whether such a statement runs; what it reads then matters too. */
#include "ops/lang/observe.h"

typedef struct {
    const Description *description;
    Operation *op;
    bool *locals; /* which slots of the frame matter */
    bool grew;
} Slice;

static Variable *variable_of(const Slice *slice, const Expr *state) {
    return g_ptr_array_index(slice->description->variables, state->slot);
}

static void mark(Slice *slice, bool *flag) {
    slice->grew |= !*flag;
    *flag = true;
}

static void mark_reads(Slice *slice, const Expr *expr) {
    if (!expr)
        return;
    if (expr->kind == EXPR_LOCAL)
        mark(slice, &slice->locals[expr->slot]);
    if (expr->kind == EXPR_STATE)
        mark(slice, &variable_of(slice, expr)->observed);
    if (expr_is_quantifier(expr->kind) || expr->kind == EXPR_REMOVE_RANGE ||
        (expr_on_collection(expr->kind) && !expr_mutates(expr->kind) && expr->kind != EXPR_INDEX))
        mark(slice, &variable_of(slice, expr->operands[0])->keys_matter);
    for (size_t i = 0; i < G_N_ELEMENTS(expr->operands); i++)
        mark_reads(slice, expr->operands[i]);
}

static bool changes_what_matters(const Slice *slice, const Expr *expr) {
    if (!expr)
        return false;
    bool matters = false;
    if (expr_mutates(expr->kind)) {
        slice->op->mutates = true;
        matters = variable_of(slice, expr->operands[0])->observed;
    }
    for (size_t i = 0; i < G_N_ELEMENTS(expr->operands); i++)
        matters |= changes_what_matters(slice, expr->operands[i]);
    return matters;
}

static bool target_matters(const Slice *slice, const Expr *target) {
    if (target->kind == EXPR_LOCAL)
        return slice->locals[target->slot];
    slice->op->mutates = true;
    return variable_of(slice, target->kind == EXPR_INDEX ? target->operands[0] : target)->observed;
}

static bool slice_statements(Slice *slice, const Stmt *first) {
    bool any = false;
    for (const Stmt *stmt = first; stmt; stmt = stmt->next) {
        bool matters = stmt->kind == STMT_RETURN;
        matters |= stmt->target && target_matters(slice, stmt->target);
        matters |= changes_what_matters(slice, stmt->target);
        matters |= changes_what_matters(slice, stmt->value);
        matters |= slice_statements(slice, stmt->body);
        matters |= slice_statements(slice, stmt->otherwise);
        if (matters) {
            mark_reads(slice, stmt->target);
            mark_reads(slice, stmt->value);
        }
        any |= matters;
    }
    return any;
}

/* Returns whether more of the state was found to matter. */
static bool slice_operation(const Description *description, Operation *op, bool *locals) {
    Slice slice = {description, op, locals, false};
    for (size_t slot = 0; slot < op->n_fields; slot++)
        locals[slot] = true;
    mark_reads(&slice, op->requirement);
    slice_statements(&slice, op->model);
    return slice.grew;
}

void observe_state(Description *description) {
    g_autoptr(Arena) arena = arena_new();
    const GPtrArray *operations = description->operations;
    bool **locals = arena_alloc(arena, bool *, operations->len);
    for (guint i = 0; i < operations->len; i++)
        locals[i] = arena_alloc(arena, bool, description_op(description, i)->frame_size);
    LIST_FOR_EACH (Variable, variable, description->variables) {
        variable->observed = false;
        variable->keys_matter = !(variable->key && variable->value);
    }
    for (bool grew = true; grew;) {
        grew = false;
        for (guint i = 0; i < operations->len; i++)
            grew |= slice_operation(description, g_ptr_array_index(operations, i), locals[i]);
    }
}
