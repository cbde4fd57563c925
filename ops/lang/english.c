#include "ops/lang/english.h"

#include <string.h>

static bool is_returned(const Expr *expr) {
    return expr->kind == EXPR_LOCAL && strcmp(expr->name + 1, ".ret") == 0;
}

static void say_value(GString *out, const Expr *expr) {
    static const char *const readings[] = {[EXPR_SIZE] = "size",
                                           [EXPR_MIN] = "least",
                                           [EXPR_MAX] = "greatest",
                                           [EXPR_FRONT] = "first",
                                           [EXPR_BACK] = "last"};
    if (expr->kind == EXPR_LOCAL)
        g_string_append_printf(out, "%c's %s", expr->name[0],
                               is_returned(expr) ? "result" : expr->name + 2);
    else if (expr->kind < G_N_ELEMENTS(readings) && readings[expr->kind])
        g_string_append_printf(out, "the %s of %s", readings[expr->kind], expr->operands[0]->name);
    else
        expr_print(out, expr);
}

static void say_atom(GString *out, const Expr *atom, bool positive) {
    static const char *const verbs[][2] = {
        [EXPR_LESS] = {"is at least", "is less than"},
        [EXPR_LESS_EQUAL] = {"is greater than", "is at most"},
        [EXPR_GREATER] = {"is at most", "is greater than"},
        [EXPR_GREATER_EQUAL] = {"is less than", "is at least"},
        [EXPR_EQUAL] = {"is not", "is"},
        [EXPR_NOT_EQUAL] = {"is", "is not"},
        [EXPR_IN] = {"is not in", "is in"},
    };
    const char *value = positive ? "true" : "false";
    if (expr_is_comparison(atom->kind) || atom->kind == EXPR_IN) {
        say_value(out, atom->operands[atom->kind == EXPR_IN]);
        g_string_append_printf(out, " %s ", verbs[atom->kind][positive]);
        say_value(out, atom->operands[atom->kind != EXPR_IN]);
    } else if (is_returned(atom)) {
        g_string_append_printf(out, "%c returns %s", atom->name[0], value);
    } else {
        say_value(out, atom);
        g_string_append_printf(out, " is %s", value);
    }
}

/* `within` is the junction that `expr` is an operand of, or EXPR_LITERAL at the top. */
static void say(GString *out, const Expr *expr, ExprKind within, unsigned depth) {
    if (expr->kind != EXPR_AND && expr->kind != EXPR_OR) {
        say_atom(out, expr->kind == EXPR_NOT ? expr->operands[0] : expr, expr->kind != EXPR_NOT);
        return;
    }
    depth += expr->kind != within;
    const bool enclosed = expr->kind != within && depth > 2;
    g_string_append(out, enclosed ? "(" : "");
    say(out, expr->operands[0], expr->kind, depth);
    g_string_append_printf(out, "%s %s ", depth == 1 ? "," : "",
                           expr->kind == EXPR_AND ? "and" : "or");
    say(out, expr->operands[1], expr->kind, depth);
    g_string_append(out, enclosed ? ")" : "");
}

char *condition_in_words(const Expr *condition) {
    GString *out = g_string_new(NULL);
    say(out, condition, EXPR_LITERAL, 0);
    return g_string_free(out, FALSE);
}
