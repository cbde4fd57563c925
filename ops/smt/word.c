#include "ops/smt/word.h"

typedef Z3_ast Maker(Z3_context z3, Z3_ast x, Z3_ast y);

unsigned word_width(const Words *words, Z3_ast bits) {
    return Z3_get_bv_sort_size(words->z3, Z3_get_sort(words->z3, bits));
}

Z3_ast word_resize(const Words *words, Z3_ast bits, unsigned width) {
    const unsigned own = word_width(words, bits);
    return own == width  ? bits
           : own < width ? Z3_mk_sign_ext(words->z3, width - own, bits)
                         : Z3_mk_extract(words->z3, width - 1, 0, bits);
}

static Z3_ast integer_of(Words *words, Z3_ast bits) {
    Z3_ast integer = Z3_mk_bv2int(words->z3, bits, true);
    g_hash_table_insert(words->of_integer, integer, bits);
    return integer;
}

static Z3_ast number_word(const Words *words, Number value, unsigned width) {
    return Z3_mk_numeral(words->z3, number_text(value).digits, Z3_mk_bv_sort(words->z3, width));
}

static bool is_number(const Words *words, Z3_ast term, Number *value) {
    return Z3_get_ast_kind(words->z3, term) == Z3_NUMERAL_AST &&
           number_parse(Z3_get_numeral_string(words->z3, term), value);
}

static bool has_word(const Words *words, Z3_ast term) {
    return g_hash_table_contains(words->of_integer, term);
}

static Z3_ast bits_of(Words *words, Z3_ast term);

static Z3_ast choose_bits(Words *words, Z3_ast test, Z3_ast then, Z3_ast otherwise) {
    Z3_ast x = bits_of(words, then), y = x ? bits_of(words, otherwise) : NULL;
    if (!y)
        return NULL;
    const unsigned width = MAX(word_width(words, x), word_width(words, y));
    x = word_resize(words, x, width);
    return Z3_mk_ite(words->z3, test, x, word_resize(words, y, width));
}

/* NULL unless it has a word, or is a number or a choice among such terms. */
static Z3_ast bits_of(Words *words, Z3_ast term) {
    Z3_context z3 = words->z3;
    Number value = 0;
    if (has_word(words, term))
        return g_hash_table_lookup(words->of_integer, term);
    if (is_number(words, term, &value))
        return number_word(words, value, number_bits(value < 0 ? ~value : value) + 1);
    Z3_app app = Z3_is_app(z3, term) ? Z3_to_app(z3, term) : NULL;
    if (!app || Z3_get_decl_kind(z3, Z3_get_app_decl(z3, app)) != Z3_OP_ITE)
        return NULL;
    Z3_ast bits = choose_bits(words, Z3_get_app_arg(z3, app, 0), Z3_get_app_arg(z3, app, 1),
                              Z3_get_app_arg(z3, app, 2));
    if (bits)
        g_hash_table_insert(words->of_integer, term, bits);
    return bits;
}

Z3_sort word_sort(const Words *words, const Type *type) {
    return Z3_mk_bv_sort(words->z3,
                         MAX(number_bits(MAX(type->max, ~type->min)), 1) + (type->min < 0));
}

Z3_ast word_variable(Words *words, const Type *type, Z3_ast constant) {
    Z3_ast integer =
        integer_of(words, type->min < 0 ? constant : Z3_mk_zero_ext(words->z3, 1, constant));
    g_hash_table_insert(words->variables, constant, integer);
    return integer;
}

Z3_ast word_variable_of(const Words *words, Z3_ast constant) {
    Z3_ast integer = g_hash_table_lookup(words->variables, constant);
    return integer ? integer : constant;
}

/* Applies `make` to both, in `extra` more bits than the wider has. */
static Z3_ast combine(const Words *words, Maker *make, Z3_ast x, Z3_ast y, unsigned extra) {
    const unsigned width = MAX(word_width(words, x), word_width(words, y)) + extra;
    x = word_resize(words, x, width);
    return make(words->z3, x, word_resize(words, y, width));
}

static Z3_ast zero_unless(const Words *words, Z3_ast test, Z3_ast bits) {
    return Z3_mk_ite(words->z3, test, bits, number_word(words, 0, word_width(words, bits)));
}

static Z3_ast divide(const Words *words, Maker *make, Z3_ast x, Z3_ast y) {
    Z3_ast by_zero = combine(words, Z3_mk_eq, y, number_word(words, 0, 1), 0);
    return zero_unless(words, Z3_mk_not(words->z3, by_zero), combine(words, make, x, y, 1));
}

static Z3_ast shift(const Words *words, ExprKind kind, Z3_ast x, Z3_ast count) {
    const unsigned count_width = number_bits(SHIFT_LIMIT) + 1;
    Z3_ast limit = number_word(words, SHIFT_LIMIT, count_width);
    Z3_ast defined = combine(words, Z3_mk_bvult, count, limit, 0);
    const bool left = kind == EXPR_SHIFT_LEFT;
    return zero_unless(words, defined,
                       combine(words, left ? Z3_mk_bvshl : Z3_mk_bvashr, x,
                               word_resize(words, count, count_width), left ? SHIFT_LIMIT - 1 : 0));
}

static Z3_ast compute(const Words *words, ExprKind kind, Z3_ast x, Z3_ast y) {
    switch (kind) {
    case EXPR_ADD:
    case EXPR_SUBTRACT:
        return combine(words, kind == EXPR_ADD ? Z3_mk_bvadd : Z3_mk_bvsub, x, y, 1);
    case EXPR_MULTIPLY:
        return combine(words, Z3_mk_bvmul, x, y, MIN(word_width(words, x), word_width(words, y)));
    case EXPR_DIVIDE:
    case EXPR_REMAINDER:
        return divide(words, kind == EXPR_DIVIDE ? Z3_mk_bvsdiv : Z3_mk_bvsrem, x, y);
    CASE_ANY_SHIFT:
        return shift(words, kind, x, y);
    case EXPR_BIT_AND:
        return combine(words, Z3_mk_bvand, x, y, 0);
    case EXPR_BIT_XOR:
        return combine(words, Z3_mk_bvxor, x, y, 0);
    case EXPR_BIT_OR:
        return combine(words, Z3_mk_bvor, x, y, 0);
    case EXPR_LESS:
    case EXPR_LESS_EQUAL:
        return combine(words, kind == EXPR_LESS ? Z3_mk_bvslt : Z3_mk_bvsle, x, y, 0);
    case EXPR_GREATER:
    case EXPR_GREATER_EQUAL:
        return compute(words, kind == EXPR_GREATER ? EXPR_LESS : EXPR_LESS_EQUAL, y, x);
    case EXPR_EQUAL:
        return combine(words, Z3_mk_eq, x, y, 0);
    case EXPR_NOT_EQUAL:
        return Z3_mk_not(words->z3, compute(words, EXPR_EQUAL, x, y));
    CASE_NOT_BINARY:
        break;
    }
    g_assert_not_reached();
}

Z3_ast word_binary(Words *words, ExprKind kind, Z3_ast x, Z3_ast y) {
    if (!has_word(words, x) && !has_word(words, y))
        return NULL;
    Z3_ast left = bits_of(words, x), right = left ? bits_of(words, y) : NULL;
    if (!right)
        return NULL;
    Z3_ast result = compute(words, kind, left, right);
    return expr_is_comparison(kind) ? result : integer_of(words, result);
}

Z3_ast word_choice(Words *words, Z3_ast test, Z3_ast then, Z3_ast otherwise) {
    Z3_ast bits = has_word(words, then) || has_word(words, otherwise)
                      ? choose_bits(words, test, then, otherwise)
                      : NULL;
    return bits ? integer_of(words, bits) : NULL;
}

Z3_ast word_wrap(Words *words, Z3_ast x, bool is_signed, unsigned bits) {
    if (!has_word(words, x))
        return NULL;
    Z3_ast low = word_resize(words, bits_of(words, x), bits);
    return integer_of(words, is_signed ? low : Z3_mk_zero_ext(words->z3, 1, low));
}

Z3_ast word_convert(Words *words, Z3_ast x, unsigned bits) {
    Z3_ast known = bits_of(words, x);
    return integer_of(words, known ? known : Z3_mk_int2bv(words->z3, bits, x));
}
