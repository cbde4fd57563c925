#include "ops/run/cast_advice.h"

#include "ops/run/interpret.h"

typedef struct {
    const Description *description;
    const Operation *op; /* that is running */
    const Type *widest;  /* among the unsigned operands of the expression that is being looked at */
    struct {
        const Operation *op;
        const Expr *expr;
        const Type *type;
        Number value;
    } last;
} Adviser;

static const Type *type_of(const Adviser *adviser, const Expr *expr) {
    if (expr->kind == EXPR_LOCAL)
        return expr->slot < adviser->op->n_fields ? adviser->op->fields[expr->slot].type : NULL;
    return expr->kind == EXPR_STATE ? description_variable(adviser->description, expr->slot)->value
                                    : NULL;
}

static void note_operand(void *data, const Expr *expr) {
    Adviser *adviser = data;
    const Type *type = type_of(adviser, expr);
    if (type_wraps(type) && (!adviser->widest || type->max > adviser->widest->max))
        adviser->widest = type;
}

static void see(void *data, const Expr *expr, Number value) {
    Adviser *adviser = data;
    if (value >= 0 && value <= G_MAXUINT8)
        return;
    adviser->widest = NULL;
    expr_visit(expr, note_operand, adviser);
    if (!adviser->widest || type_holds(adviser->widest, value))
        return;
    adviser->last.op = adviser->op;
    adviser->last.expr = expr;
    adviser->last.type = adviser->widest;
    adviser->last.value = value;
}

char *cast_advice(const Description *description, const Script *script) {
    Adviser adviser = {.description = description};
    g_autoptr(State) state = state_new(description);
    for (size_t i = 0; description->has_model && i < script_length(script); i++) {
        Call call = script_get(script, i);
        adviser.op = call.op;
        interpret_watched_call(state, &call, &(Watcher){see, &adviser});
    }
    if (!adviser.last.expr)
        return NULL;
    g_autoptr(Arena) arena = arena_new();
    g_autofree char *text = expr_text(adviser.last.expr);
    g_autofree char *cast =
        expr_text(expr_cast(arena, adviser.last.type, (Expr *)adviser.last.expr));
    return g_strdup_printf("In the model of `%s`, `%s` is %s, which `%s` cannot hold. If the code "
                           "lets it wrap, write `%s`.",
                           adviser.last.op->name, text, number_text(adviser.last.value).digits,
                           adviser.last.type->name, cast);
}
