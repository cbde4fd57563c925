/* From a syntax tree back to text. */
#include "ops/lang/expr.h"

#include <string.h>

enum { TIGHTEST = 13 };

static int precedence_of(const Expr *expr) {
    if (expr->kind == EXPR_LITERAL && expr->value < 0)
        return expr_syntax(EXPR_NEGATE)->precedence;
    const int precedence = expr_syntax(expr->kind)->precedence;
    return precedence ? precedence : TIGHTEST;
}

static void print_operand(GString *out, const Expr *operand, int least_precedence) {
    const bool enclosed = precedence_of(operand) < least_precedence;
    g_string_append(out, enclosed ? "(" : "");
    expr_print(out, operand);
    g_string_append(out, enclosed ? ")" : "");
}

static void print_literal(GString *out, const Expr *literal) {
    if (literal->sort == SORT_BOOL) {
        g_string_append(out, literal->value ? "true" : "false");
    } else if (literal->sort == SORT_INT || literal->sort == SORT_REAL) {
        const NumberText text = number_text(ABS(literal->value));
        g_string_append(out, literal->value < 0 ? "-" : "");
        for (size_t digits = strlen(text.digits); digits <= literal->slot; digits++)
            g_string_append_c(out, '0');
        g_string_append(out, text.digits);
        if (literal->slot)
            g_string_insert_c(out, (gssize)(out->len - literal->slot), '.');
    } else {
        g_string_append(out, "null");
    }
}

/* Needless to C, but not to a reader: && inside ||, a comparison inside another, and any other
 * operator of two operands inside a bit operator. */
static int least_precedence(const Expr *parent, const Expr *operand, bool on_right) {
    if (parent->kind == EXPR_OR && operand->kind == EXPR_AND)
        return TIGHTEST;
    if (expr_is_bit_operator(parent->kind) && operand->kind != parent->kind)
        return expr_syntax(EXPR_NEGATE)->precedence;
    if (expr_is_comparison(parent->kind) || parent->kind == EXPR_IN)
        return expr_syntax(EXPR_ADD)->precedence;
    return precedence_of(parent) + on_right;
}

static void print_infix(GString *out, const Expr *expr, const Expr *left, const Expr *right) {
    print_operand(out, left, least_precedence(expr, left, false));
    g_string_append_printf(out, " %s ", expr_syntax(expr->kind)->spelling);
    print_operand(out, right, least_precedence(expr, right, true));
}

static void print_method(GString *out, const Expr *expr) {
    print_operand(out, expr->operands[0], TIGHTEST);
    if (expr->kind == EXPR_INDEX)
        g_string_append_c(out, '[');
    else
        g_string_append_printf(out, ".%s(", expr_syntax(expr->kind)->spelling);
    if (expr->operands[1])
        expr_print(out, expr->operands[1]);
    if (expr->operands[2])
        expr_print(g_string_append(out, ", "), expr->operands[2]);
    g_string_append_c(out, expr->kind == EXPR_INDEX ? ']' : ')');
}

void expr_print(GString *out, const Expr *expr) {
    Expr *const *operands = expr->operands;
    if (expr->kind == EXPR_LITERAL) {
        print_literal(out, expr);
    } else if (!operands[0]) {
        g_string_append(out, expr->name);
    } else if (expr_is_quantifier(expr->kind)) {
        g_string_append_printf(out, "%s (%s in %s) ", expr_syntax(expr->kind)->spelling, expr->name,
                               operands[0]->name);
        expr_print(out, operands[1]);
    } else if (expr->kind == EXPR_IN) {
        print_infix(out, expr, operands[1], operands[0]);
    } else if (expr_on_collection(expr->kind) || expr->kind == EXPR_LENGTH) {
        print_method(out, expr);
    } else if (expr->kind == EXPR_CAST) {
        g_string_append_printf(out, "(%sint%zu_t)", expr->value < 0 ? "" : "u", expr->slot);
        print_operand(out, operands[0], TIGHTEST);
    } else if (!operands[1]) {
        g_string_append(out, expr_syntax(expr->kind)->spelling);
        print_operand(out, operands[0], TIGHTEST);
    } else if (!operands[2]) {
        print_infix(out, expr, operands[0], operands[1]);
    } else {
        print_operand(out, operands[0], precedence_of(expr) + 1);
        g_string_append(out, " ? ");
        print_operand(out, operands[1], precedence_of(expr) + 1);
        g_string_append(out, " : ");
        expr_print(out, operands[2]);
    }
}

char *expr_text(const Expr *expr) {
    GString *out = g_string_new(NULL);
    expr_print(out, expr);
    return g_string_free(out, FALSE);
}

static void print_statements(GString *out, const Stmt *first);

static void print_statement(GString *out, const Stmt *stmt) {
    switch (stmt->kind) {
    case STMT_BLOCK:
        g_string_append(out, "{ ");
        print_statements(out, stmt->body);
        g_string_append(out, " }");
        return;
    case STMT_IF:
        g_string_append(out, "if (");
        expr_print(out, stmt->value);
        g_string_append(out, ") ");
        print_statement(out, stmt->body);
        if (stmt->otherwise) {
            g_string_append(out, " else ");
            print_statement(out, stmt->otherwise);
        }
        return;
    case STMT_LET:
    case STMT_ASSIGN:
        g_string_append(out, stmt->kind == STMT_LET ? "let " : "");
        expr_print(out, stmt->target);
        g_string_append_printf(
            out, " %s= ", stmt->op == EXPR_EQUAL ? "" : expr_syntax(stmt->op)->spelling);
        break;
    case STMT_RETURN:
        g_string_append(out, stmt->value ? "return " : "return");
        break;
    case STMT_CALL:
        break;
    }
    if (stmt->value)
        expr_print(out, stmt->value);
    g_string_append_c(out, ';');
}

static void print_statements(GString *out, const Stmt *first) {
    for (const Stmt *stmt = first; stmt; stmt = stmt->next) {
        print_statement(out, stmt);
        g_string_append(out, stmt->next ? " " : "");
    }
}

char *stmt_text(const Stmt *first) {
    /* A model is one block, whose braces the parser supplies. */
    const bool whole_model = first && first->kind == STMT_BLOCK && !first->next;
    GString *out = g_string_new(NULL);
    print_statements(out, whole_model ? first->body : first);
    return g_string_free(out, FALSE);
}
