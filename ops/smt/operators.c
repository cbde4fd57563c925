#include "ops/smt/operators.h"

#include "ops/lang/types/bytes.h"
#include "ops/lang/types/type_class.h"

static Z3_ast negative(Smt *smt, Z3_ast x) {
    return smt_sub(smt, smt_int(smt, 0), x);
}

/* SMT-LIB's remainder is never negative, so it is C's only for a dividend that is not. */
static Z3_ast divide(Smt *smt, ExprKind kind, Z3_ast x, Z3_ast y) {
    Z3_ast (*const make)(Z3_context, Z3_ast, Z3_ast) = kind == EXPR_DIVIDE ? Z3_mk_div : Z3_mk_mod;
    Z3_ast zero = smt_int(smt, 0), plain = make(smt->z3, x, y);
    Z3_ast mirrored = negative(smt, make(smt->z3, negative(smt, x), y));
    Z3_ast rounded = smt_ite(smt, smt_le(smt, zero, x), plain, mirrored);
    return smt_ite(smt, smt_eq(smt, y, zero), zero, rounded);
}

static Z3_ast real_quotient(Smt *smt, Z3_ast x, Z3_ast y) {
    Z3_ast zero = smt_value(smt, SORT_REAL, 0), quotient = Z3_mk_div(smt->z3, x, y);
    return smt_ite(smt, smt_eq(smt, y, zero), zero, quotient);
}

Z3_ast smt_binary(Smt *smt, ExprKind kind, Sort sort, Z3_ast x, Z3_ast y) {
    switch (kind) {
    case EXPR_ADD:
        return smt_add(smt, x, y);
    case EXPR_SUBTRACT:
        return smt_sub(smt, x, y);
    case EXPR_MULTIPLY:
        return Z3_mk_mul(smt->z3, 2, (Z3_ast[]){x, y});
    case EXPR_DIVIDE:
    case EXPR_REMAINDER:
        return sort == SORT_REAL ? real_quotient(smt, x, y) : divide(smt, kind, x, y);
    case EXPR_LESS:
        return smt_lt(smt, x, y);
    case EXPR_LESS_EQUAL:
        return smt_le(smt, x, y);
    case EXPR_GREATER:
        return smt_lt(smt, y, x);
    case EXPR_GREATER_EQUAL:
        return smt_le(smt, y, x);
    case EXPR_EQUAL:
        return smt_eq(smt, x, y);
    case EXPR_NOT_EQUAL:
        return smt_not(smt, smt_eq(smt, x, y));
    CASE_NOT_BINARY:
        break;
    }
    g_assert_not_reached();
}
/* `test` comes from a type, and `term` stands for its one variable. */
static Z3_ast encode_test(Smt *smt, const Expr *test, Z3_ast term) {
    if (!test->operands[0])
        return test->kind == EXPR_LITERAL ? smt_value(smt, test->sort, test->value) : term;
    Z3_ast y = encode_test(smt, test->operands[1], term);
    Z3_ast x = encode_test(smt, test->operands[0], term);
    if (test->kind == EXPR_AND || test->kind == EXPR_OR)
        return test->kind == EXPR_AND ? smt_and(smt, x, y) : smt_or(smt, x, y);
    return smt_binary(smt, test->kind, SORT_INT, x, y);
}

Z3_ast smt_admits(Smt *smt, const Type *type, Z3_ast term) {
    if (Z3_get_sort(smt->z3, term) != smt->ints || type->sort == SORT_FOREIGN)
        return smt->yes;
    g_autoptr(Arena) arena = arena_new();
    Expr *value = expr_local(arena, "value", 0, SORT_INT);
    return encode_test(smt, type_class(type)->encode(arena, type, value), term);
}

Z3_ast smt_length(Smt *smt, Z3_ast term) {
    g_autoptr(Arena) arena = arena_new();
    return encode_test(smt, bytes_size_expr(arena, expr_local(arena, "value", 0, SORT_INT)), term);
}
