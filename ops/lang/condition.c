#include "ops/lang/condition.h"

static const char *const view_names[] = {"calls", "args", "state"};

const char *view_name(View view) {
    return view_names[view];
}

bool view_sees_field(View view, const Operation *op, size_t field) {
    return field < op->n_args || view == VIEW_CALLS;
}

static void add_call(Scope *scope, char call, const Operation *op, View view) {
    g_autofree char *reason = g_strdup_printf(
        "is a result, which the `%s` view cannot see; use --view calls", view_name(view));
    for (size_t i = 0; i < op->n_fields; i++) {
        g_autofree char *name = g_strdup_printf("%c.%s", call, op->fields[i].name);
        scope_add_local(scope, name, op->fields[i].type->sort, false);
        if (!view_sees_field(view, op, i))
            scope_forbid(scope, name, reason);
    }
}

/* An export reads the state through functions of one argument at most, which cannot say these. */
static void find_refused(void *data, const Expr *expr) {
    if (expr_is_quantifier(expr->kind) || expr->kind == EXPR_COUNT_RANGE)
        *(const Expr **)data = expr;
}

Expr *condition_parse(Arena *arena, const Description *description, const Operation *a,
                      const Operation *b, View view, const Snippet *text, GError **error) {
    Scope *scope = description_scope(description, arena);
    g_autofree char *reason = g_strdup_printf(
        "is part of the state, which the `%s` view cannot see; use --view state", view_name(view));
    for (guint i = 0; view != VIEW_STATE && i < description->variables->len; i++)
        scope_forbid(scope, description_variable(description, i)->name, reason);
    add_call(scope, 'a', a, view);
    add_call(scope, 'b', b, view);
    Expr *condition = check_text(scope, text, SORT_BOOL, error);
    const Expr *refused = NULL;
    expr_visit(condition, find_refused, &refused);
    if (!refused)
        return condition;
    fail_at(error, refused->place, "`%s` is for models and invariants; a condition cannot use it",
            expr_syntax(refused->kind)->spelling);
    return NULL;
}
