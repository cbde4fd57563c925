#include "ops/smt/operators.h"

#include "ops/lang/fold.h"
#include "ops/lang/types/bytes.h"
#include "ops/lang/types/type_class.h"
#include "ops/smt/project.h"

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

static Z3_ast power_of_two(Smt *smt, unsigned exponent) {
    return smt_int(smt, (Number)1 << exponent);
}

static Z3_ast low_bits(Smt *smt, Z3_ast x, unsigned count) {
    return count ? Z3_mk_mod(smt->z3, x, power_of_two(smt, count)) : smt_int(smt, 0);
}

static Z3_ast within(Smt *smt, Z3_ast x, Number low, Number end) {
    Z3_ast above = smt_le(smt, smt_int(smt, low), x);
    return smt_and(smt, above, smt_lt(smt, x, smt_int(smt, end)));
}

/* Each run of ones in the mask is a difference of two remainders. */
static Z3_ast masked(Smt *smt, Z3_ast x, Number mask) {
    if (mask < 0)
        return smt_sub(smt, x, masked(smt, x, ~mask));
    Z3_ast all = smt_int(smt, 0);
    for (unsigned from = 0, to = 0; mask >> from; from = to + 1) {
        for (to = from; mask >> to & 1;)
            to++;
        Z3_ast below = to > from ? low_bits(smt, x, from) : NULL;
        all = below ? smt_add(smt, all, smt_sub(smt, low_bits(smt, x, to), below)) : all;
    }
    return all;
}

/* Of terms that may be too large for a word, nothing is said but that the result is a function of
 * them. That admits more executions than there are, so a proof still holds. */
static Z3_ast through_words(Smt *smt, ExprKind kind, Z3_ast x, Z3_ast y) {
    enum { BITS = 65 }; /* every C integer, and a sign */
    const Number end = (Number)1 << (BITS - 1);
    Z3_ast fits = smt->yes, operands[] = {x, y}, words[2];
    for (size_t i = 0; i < 2; i++) {
        words[i] = word_convert(&smt->words, operands[i], BITS);
        if (words[i] != operands[i])
            fits = smt_and(smt, fits, within(smt, operands[i], -end, end));
    }
    Z3_ast exact = word_binary(&smt->words, kind, words[0], words[1]);
    Z3_func_decl unknown =
        Z3_mk_func_decl(smt->z3, Z3_mk_string_symbol(smt->z3, expr_syntax(kind)->spelling), 2,
                        (Z3_sort[]){smt->ints, smt->ints}, smt->ints);
    return smt_ite(smt, fits, exact, Z3_mk_app(smt->z3, unknown, 2, operands));
}

static Z3_ast bitwise(Smt *smt, ExprKind kind, Z3_ast x, Z3_ast y) {
    Number mask = 0;
    if (!smt_is_literal(smt, y, &mask))
        return smt_is_literal(smt, x, &mask) ? bitwise(smt, kind, y, x)
                                             : through_words(smt, kind, x, y);
    Z3_ast shared = masked(smt, x, mask);
    if (kind == EXPR_BIT_AND)
        return shared;
    Z3_ast either = smt_sub(smt, smt_add(smt, x, y), shared);
    return kind == EXPR_BIT_OR ? either : smt_sub(smt, either, shared);
}

/* By a count that is not known, it is a choice among all those that C defines. */
static Z3_ast shift(Smt *smt, ExprKind kind, Z3_ast x, Z3_ast count) {
    Z3_ast result = smt_int(smt, 0);
    for (unsigned by = SHIFT_LIMIT; by-- > 0;) {
        Z3_ast chosen = smt_eq(smt, count, smt_int(smt, by));
        if (chosen == smt->no)
            continue;
        Z3_ast shifted = word_binary(&smt->words, kind, x, smt_int(smt, by));
        Number value = 0;
        if (smt_is_literal(smt, x, &value) && ABS(value) <= G_MAXUINT64)
            shifted = smt_int(smt, fold_binary(kind, value, by, &(bool){false}));
        else if (!shifted && kind == EXPR_SHIFT_LEFT)
            shifted = smt_binary(smt, EXPR_MULTIPLY, SORT_INT, x, power_of_two(smt, by));
        else if (!shifted)
            shifted = Z3_mk_div(smt->z3, x, power_of_two(smt, by));
        result = smt_ite(smt, chosen, shifted, result);
    }
    return result;
}

/* A sum seldom leaves its type by more than one period. Saying so keeps each path linear, and lets
 * conditions be read off it. */
Z3_ast smt_wrap(Smt *smt, Z3_ast x, Number least, unsigned bits) {
    Number value = 0;
    if (smt_is_literal(smt, x, &value))
        return smt_int(smt, number_wrap(value, least, bits));
    Z3_ast word = word_wrap(&smt->words, x, least < 0, bits);
    if (word)
        return word;
    g_hash_table_add(smt->periods, power_of_two(smt, bits));
    Z3_ast low = smt_int(smt, least);
    Z3_ast wrapped = smt_add(smt, low_bits(smt, smt_sub(smt, x, low), bits), low);
    if (term_kind(smt, x) == Z3_OP_MUL)
        return wrapped;
    const Number period = (Number)1 << bits;
    static const int turns[] = {-1, 1, 0};
    for (size_t i = 0; i < G_N_ELEMENTS(turns); i++) {
        const Number start = least + turns[i] * period;
        Z3_ast moved = smt_sub(smt, x, smt_int(smt, turns[i] * period));
        wrapped = smt_ite(smt, within(smt, x, start, start + period), moved, wrapped);
    }
    return wrapped;
}

Z3_ast smt_binary(Smt *smt, ExprKind kind, Sort sort, Z3_ast x, Z3_ast y) {
    Z3_ast word = x == y && expr_is_comparison(kind) ? NULL : word_binary(&smt->words, kind, x, y);
    if (word)
        return word;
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
    CASE_ANY_SHIFT:
        return shift(smt, kind, x, y);
    CASE_ANY_BITWISE:
        return bitwise(smt, kind, x, y);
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
    if (test->kind == EXPR_LENGTH)
        return smt_length(smt, term);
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

static Z3_ast computed_length(Smt *smt, Z3_ast term) {
    Z3_ast radix = smt_int(smt, BYTES_RADIX),
           high = Z3_mk_div(smt->z3, term, smt_int(smt, BYTES_SIZE_STEP));
    high = smt_binary(smt, EXPR_MULTIPLY, SORT_INT, radix, high);
    return smt_add(smt, Z3_mk_mod(smt->z3, term, radix), high);
}

/* Only pair formulas name constants by number. */
Z3_ast smt_length(Smt *smt, Z3_ast term) {
    Z3_context z3 = smt->z3;
    Z3_symbol symbol = Z3_get_decl_name(z3, Z3_get_app_decl(z3, Z3_to_app(z3, term)));
    if (term_kind(smt, term) != Z3_OP_UNINTERPRETED ||
        Z3_get_symbol_kind(z3, symbol) != Z3_INT_SYMBOL)
        return computed_length(smt, term);
    g_autofree char *name = g_strdup_printf("size of %d", Z3_get_symbol_int(z3, symbol));
    return Z3_mk_const(z3, Z3_mk_string_symbol(z3, name), smt->ints);
}

Z3_ast smt_length_axiom(Smt *smt, Z3_ast field) {
    Z3_ast size = smt_length(smt, field);
    return smt_eq(smt, size, computed_length(smt, field));
}
