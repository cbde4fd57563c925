#include "ops/lang/fold.h"

#include "ops/lang/types/bytes.h"

static Number shift(ExprKind kind, Number x, Number count, bool *overflow) {
    if (count < 0 || count >= SHIFT_LIMIT)
        return 0;
    return kind == EXPR_SHIFT_RIGHT ? x >> count
                                    : fold_binary(EXPR_MULTIPLY, x, (Number)1 << count, overflow);
}

/* Division by zero gives 0, as reading what is not there does. */
Number fold_binary(ExprKind kind, Number x, Number y, bool *overflow) {
    Number result = 0;
    switch (kind) {
    case EXPR_ADD:
        *overflow |= __builtin_add_overflow(x, y, &result);
        return result;
    case EXPR_SUBTRACT:
        *overflow |= __builtin_sub_overflow(x, y, &result);
        return result;
    case EXPR_MULTIPLY:
        *overflow |= __builtin_mul_overflow(x, y, &result);
        return result;
    case EXPR_DIVIDE:
        return y == -1 ? fold_binary(EXPR_MULTIPLY, x, y, overflow) : y ? x / y : 0;
    case EXPR_REMAINDER:
        return y == -1 || y == 0 ? 0 : x % y;
    CASE_ANY_SHIFT:
        return shift(kind, x, y, overflow);
    case EXPR_BIT_AND:
        return x & y;
    case EXPR_BIT_XOR:
        return x ^ y;
    case EXPR_BIT_OR:
        return x | y;
    case EXPR_LESS:
        return x < y;
    case EXPR_LESS_EQUAL:
        return x <= y;
    case EXPR_GREATER:
        return x > y;
    case EXPR_GREATER_EQUAL:
        return x >= y;
    case EXPR_EQUAL:
        return x == y;
    case EXPR_NOT_EQUAL:
        return x != y;
    CASE_NOT_BINARY:
        break;
    }
    g_assert_not_reached();
}

Number fold_constant(const Expr *expr, bool *overflow) {
    bool ignored = false;
    overflow = overflow ? overflow : &ignored;
    Number values[G_N_ELEMENTS(expr->operands)] = {0};
    for (size_t i = 0; i < G_N_ELEMENTS(values) && expr->operands[i]; i++)
        values[i] = fold_constant(expr->operands[i], overflow);
    switch (expr->kind) {
    case EXPR_LITERAL:
    case EXPR_CONSTANT:
        return expr->value;
    case EXPR_NOT:
        return !values[0];
    case EXPR_NEGATE:
        return fold_binary(EXPR_SUBTRACT, 0, values[0], overflow);
    case EXPR_COMPLEMENT:
        return ~values[0];
    case EXPR_CAST:
        return number_wrap(values[0], expr->value, (unsigned)expr->slot);
    case EXPR_LENGTH:
        return (Number)bytes_size(values[0]);
    case EXPR_AND:
        return values[0] && values[1];
    case EXPR_OR:
        return values[0] || values[1];
    case EXPR_CHOICE:
        return values[values[0] ? 1 : 2];
    CASE_ANY_ARITHMETIC:
    CASE_ANY_BIT_OPERATOR:
    CASE_ANY_COMPARISON:
        return fold_binary(expr->kind, values[0], values[1], overflow);
    case EXPR_NAME:
    case EXPR_LOCAL:
    case EXPR_STATE:
    case EXPR_BOUND:
    CASE_ANY_QUANTIFIER:
    CASE_ANY_METHOD:
        break;
    }
    g_assert_not_reached();
}
