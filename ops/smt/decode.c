#include "ops/smt/decode.h"

#include "ops/lang/types/bytes.h"
#include "ops/smt/project.h"

#include <string.h>

enum { SUMMANDS_MAX = 12 };
enum { CONSTANT_BITS_MAX = 80 }; /* so that sums of multiples of them are Numbers too */

typedef struct {
    Expr *expr;
    const char *text;
    Number factor;
} Summand;

/* constant + the sum of factor * expr, in the order of their texts. */
typedef struct {
    Summand summands[SUMMANDS_MAX];
    size_t count;
    Number constant;
} Linear;

static bool add_summand(const Decoder *decoder, Linear *sum, Expr *expr, Number factor) {
    if (!expr)
        return false;
    const char *text = arena_own(decoder->arena, expr_text(expr), g_free);
    size_t at = 0;
    while (at < sum->count && strcmp(sum->summands[at].text, text) < 0)
        at++;
    Summand *place = &sum->summands[at];
    if (at == sum->count || strcmp(place->text, text) != 0) {
        if (sum->count == SUMMANDS_MAX)
            return false;
        memmove(place + 1, place, (sum->count++ - at) * sizeof *place);
        *place = (Summand){expr, text, 0};
    }
    place->factor += factor;
    if (place->factor == 0)
        memmove(place, place + 1, (--sum->count - at) * sizeof *place);
    return true;
}

static Expr *cast(const Decoder *decoder, Expr *operand, unsigned bits, bool is_signed) {
    g_autofree char *name = g_strdup_printf("%sint%u_t", is_signed ? "" : "u", bits);
    const Type *type = type_named(name, false);
    return type && operand ? expr_cast(decoder->arena, type, operand) : operand;
}

/* EXPR_NAME if the language has nothing like it. */
static ExprKind word_operator(Z3_decl_kind op) {
    static const struct {
        Z3_decl_kind op;
        ExprKind kind;
    } table[] = {{Z3_OP_BAND, EXPR_BIT_AND},    {Z3_OP_BOR, EXPR_BIT_OR},
                 {Z3_OP_BXOR, EXPR_BIT_XOR},    {Z3_OP_BADD, EXPR_ADD},
                 {Z3_OP_BSUB, EXPR_SUBTRACT},   {Z3_OP_BMUL, EXPR_MULTIPLY},
                 {Z3_OP_BSDIV, EXPR_DIVIDE},    {Z3_OP_BSREM, EXPR_REMAINDER},
                 {Z3_OP_BSHL, EXPR_SHIFT_LEFT}, {Z3_OP_BASHR, EXPR_SHIFT_RIGHT},
                 {Z3_OP_EQ, EXPR_EQUAL},        {Z3_OP_SLT, EXPR_LESS},
                 {Z3_OP_SLEQ, EXPR_LESS_EQUAL}};
    for (size_t i = 0; i < G_N_ELEMENTS(table); i++)
        if (table[i].op == op)
            return table[i].kind;
    return EXPR_NAME;
}

static Expr *decode_word(const Decoder *decoder, Z3_ast term);

/* Of an EXTRACT that takes the low bits. */
static Expr *decode_low_bits(const Decoder *decoder, Z3_ast term, bool is_signed) {
    Z3_context z3 = decoder->smt->z3;
    if (Z3_get_decl_int_parameter(z3, Z3_get_app_decl(z3, Z3_to_app(z3, term)), 1) != 0)
        return NULL;
    return cast(decoder, decode_word(decoder, term_operand(decoder->smt, term, 0)),
                word_width(&decoder->smt->words, term), is_signed);
}

/* A term or a comparison as word.c makes them. */
static Expr *decode_word(const Decoder *decoder, Z3_ast term) {
    Smt *smt = decoder->smt;
    const Z3_decl_kind op = term_kind(smt, term);
    Z3_ast first = term_arity(smt, term) ? term_operand(smt, term, 0) : NULL;
    Number value = 0;
    if (op == Z3_OP_BNUM) {
        const unsigned bits = word_width(&smt->words, term);
        if (bits > CONSTANT_BITS_MAX || !number_parse(Z3_get_numeral_string(smt->z3, term), &value))
            return NULL;
        return expr_literal(decoder->arena, SORT_INT,
                            number_wrap(value, -((Number)1 << (bits - 1)), bits));
    }
    if (!first)
        return decoder->leaf(decoder, word_variable_of(&smt->words, term));
    if (op == Z3_OP_EXTRACT || (op == Z3_OP_ZERO_EXT && term_kind(smt, first) == Z3_OP_EXTRACT))
        return decode_low_bits(decoder, op == Z3_OP_EXTRACT ? term : first, op == Z3_OP_EXTRACT);
    Expr *x = decode_word(decoder, first);
    if (op == Z3_OP_SIGN_EXT || op == Z3_OP_ZERO_EXT)
        return x;
    const ExprKind kind = word_operator(op);
    Expr *y = x && kind != EXPR_NAME && term_arity(smt, term) == 2
                  ? decode_word(decoder, term_operand(smt, term, 1))
                  : NULL;
    if (y && kind == EXPR_BIT_XOR && y->kind == EXPR_LITERAL && y->value == -1)
        return expr_new(decoder->arena, EXPR_COMPLEMENT, SORT_INT, x, NULL);
    return y ? expr_new(decoder->arena, kind, expr_is_comparison(kind) ? SORT_BOOL : SORT_INT, x, y)
             : NULL;
}

/* Whether the first operand of `term` is made of words. */
static bool is_of_words(Smt *smt, Z3_ast term) {
    return g_hash_table_size(smt->words.of_integer) && term_arity(smt, term) &&
           Z3_get_sort_kind(smt->z3, Z3_get_sort(smt->z3, term_operand(smt, term, 0))) ==
               Z3_BV_SORT;
}

/* smt_length makes a size of a remainder and a quotient. The first stands for both. */
static Expr *decode_size(const Decoder *decoder, Z3_decl_kind op, Expr *bytes, Number divisor) {
    if (op == Z3_OP_MOD && divisor == BYTES_RADIX)
        return expr_new(decoder->arena, EXPR_LENGTH, SORT_INT, bytes, NULL);
    return op == Z3_OP_IDIV && divisor == BYTES_SIZE_STEP
               ? expr_literal(decoder->arena, SORT_INT, 0)
               : NULL;
}

static Expr *decode_nonlinear(const Decoder *decoder, Z3_ast term) {
    Smt *smt = decoder->smt;
    const Z3_decl_kind op = term_kind(smt, term);
    if (op == Z3_OP_BV2INT && is_of_words(smt, term))
        return decode_word(decoder, term_operand(smt, term, 0));
    if (op != Z3_OP_MUL && op != Z3_OP_IDIV && op != Z3_OP_MOD)
        return decoder->leaf(decoder, term);
    const ExprKind kind = op == Z3_OP_MUL    ? EXPR_MULTIPLY
                          : op == Z3_OP_IDIV ? EXPR_DIVIDE
                                             : EXPR_REMAINDER;
    Expr *result = decode_term(decoder, term_operand(smt, term, 0));
    Number divisor = 0;
    if (result && op != Z3_OP_MUL && smt_is_literal(smt, term_operand(smt, term, 1), &divisor)) {
        if (result->sort == SORT_BYTES)
            return decode_size(decoder, op, result, divisor);
        Expr *wrapped =
            op == Z3_OP_MOD && g_hash_table_contains(smt->periods, term_operand(smt, term, 1))
                ? cast(decoder, result, number_bits(divisor - 1), false)
                : result;
        if (wrapped != result)
            return wrapped;
    }
    for (unsigned i = 1; result && i < term_arity(smt, term); i++) {
        Expr *operand = decode_term(decoder, term_operand(smt, term, i));
        result = operand ? expr_new(decoder->arena, kind, SORT_INT, result, operand) : NULL;
    }
    return result;
}

static bool add_term(const Decoder *decoder, Linear *sum, Z3_ast term, Number factor) {
    Smt *smt = decoder->smt;
    const Z3_decl_kind op = term_kind(smt, term);
    Number number = 0;
    if (ABS(factor) > G_MAXINT32)
        return false;
    if (smt_is_literal(smt, term, &number)) {
        const bool moderate = ABS(number) >> CONSTANT_BITS_MAX == 0;
        sum->constant += moderate ? factor * number : 0;
        return moderate;
    }
    if (op == Z3_OP_ADD || op == Z3_OP_SUB || op == Z3_OP_UMINUS) {
        for (unsigned i = 0; i < term_arity(smt, term); i++) {
            const bool negated = op == Z3_OP_UMINUS || (op == Z3_OP_SUB && i > 0);
            if (!add_term(decoder, sum, term_operand(smt, term, i), negated ? -factor : factor))
                return false;
        }
        return true;
    }
    for (unsigned i = 0; op == Z3_OP_MUL && term_arity(smt, term) == 2 && i < 2; i++) {
        Linear scale = {.count = 0};
        if (add_term(decoder, &scale, term_operand(smt, term, i), 1) && scale.count == 0)
            return add_term(decoder, sum, term_operand(smt, term, 1 - i), factor * scale.constant);
    }
    Expr *expr = decode_nonlinear(decoder, term);
    if (expr && expr->kind == EXPR_LITERAL && expr->value == 0)
        return true;
    /* C's rounding is symmetric, so a sign comes out of a dividend. */
    if (expr && (expr->kind == EXPR_DIVIDE || expr->kind == EXPR_REMAINDER) &&
        expr->operands[0]->kind == EXPR_NEGATE) {
        expr->operands[0] = expr->operands[0]->operands[0];
        factor = -factor;
    }
    return add_summand(decoder, sum, expr, factor);
}

static Expr *plus(Arena *arena, Expr *sum, Expr *term, bool negated) {
    if (!sum)
        return negated ? expr_new(arena, EXPR_NEGATE, SORT_INT, term, NULL) : term;
    return expr_new(arena, negated ? EXPR_SUBTRACT : EXPR_ADD, SORT_INT, sum, term);
}

static const Constant *constant_valued(const Decoder *decoder, Number value) {
    for (guint i = 0; decoder->constants && i < decoder->constants->len; i++) {
        const Constant *constant = g_ptr_array_index(decoder->constants, i);
        if (constant->sort == SORT_INT && constant->value == value && ABS(value) > 1)
            return constant;
    }
    return NULL;
}

/* By the name of a constant that it is, or is just below; 0 and 1 need none. */
static Expr *number(const Decoder *decoder, Number value) {
    Arena *arena = decoder->arena;
    for (int below = 0; below <= (value > 2 ? 2 : value > 1); below++) {
        const Constant *constant = constant_valued(decoder, value + below);
        if (!constant)
            continue;
        Expr *name = expr_literal(arena, SORT_INT, constant->value);
        name->kind = EXPR_CONSTANT;
        name->name = constant->name;
        return below ? plus(arena, name, expr_literal(arena, SORT_INT, below), true) : name;
    }
    return expr_literal(arena, SORT_INT, value);
}

/* Adds to `sum` the summands whose factors have this sign, without it. */
static Expr *side(Arena *arena, Expr *sum, const Linear *linear, int sign, bool negated) {
    for (size_t i = 0; i < linear->count; i++) {
        const Number factor = linear->summands[i].factor * sign;
        Expr *term = linear->summands[i].expr;
        if (factor > 1)
            term = expr_new(arena, EXPR_MULTIPLY, SORT_INT, expr_literal(arena, SORT_INT, factor),
                            term);
        sum = factor > 0 ? plus(arena, sum, term, negated) : sum;
    }
    return sum;
}

static Expr *shifted(const Decoder *decoder, Expr *sum, Number by) {
    if (!sum)
        return number(decoder, by);
    Expr *step =
        ABS(by) > 2 ? number(decoder, ABS(by)) : expr_literal(decoder->arena, SORT_INT, ABS(by));
    return by ? plus(decoder->arena, sum, step, by < 0) : sum;
}

Expr *decode_term(const Decoder *decoder, Z3_ast term) {
    Smt *smt = decoder->smt;
    if (term == smt->yes || term == smt->no)
        return expr_literal(decoder->arena, SORT_BOOL, term == smt->yes);
    if (Z3_get_sort(smt->z3, term) != smt->ints)
        return decoder->leaf(decoder, term);
    Linear linear = {.count = 0};
    if (!add_term(decoder, &linear, term, 1))
        return NULL;
    for (size_t i = 0; i < linear.count; i++)
        if (linear.summands[i].expr->sort != SORT_INT &&
            (linear.count > 1 || linear.constant || linear.summands[i].factor != 1))
            return NULL;
    Expr *sum = side(decoder->arena, NULL, &linear, 1, false);
    if (linear.count == 0 && linear.constant <= 2)
        return expr_literal(decoder->arena, SORT_INT, linear.constant);
    if (!sum && linear.constant > 0)
        return side(decoder->arena, number(decoder, linear.constant), &linear, -1, true);
    return shifted(decoder, side(decoder->arena, sum, &linear, -1, true), linear.constant);
}

static void negate(Linear *linear) {
    for (size_t i = 0; i < linear->count; i++)
        linear->summands[i].factor *= -1;
    linear->constant *= -1;
}

/* Divides `linear <= 0`, or `== 0`, by its factors' common divisor; false if no integers fit. */
static bool reduce(Linear *linear, bool equality) {
    Number divisor = 0;
    for (size_t i = 0; i < linear->count; i++)
        for (Number other = ABS(linear->summands[i].factor); other != 0;) {
            const Number rest = divisor % other;
            divisor = other;
            other = rest;
        }
    if (divisor == 0)
        return false;
    for (size_t i = 0; i < linear->count; i++)
        linear->summands[i].factor /= divisor;
    const Number rest = linear->constant % divisor;
    linear->constant = linear->constant / divisor + (rest > 0);
    return !equality || rest == 0;
}

/* The summands compared with `bound`, by == or <=. The first factor is positive. */
static Expr *comparison(const Decoder *decoder, const Linear *linear, ExprKind kind, Number bound) {
    if (kind == EXPR_LESS_EQUAL && !constant_valued(decoder, ABS(bound)) &&
        (bound == -1 || constant_valued(decoder, bound + 1) ||
         constant_valued(decoder, bound + 2))) {
        kind = EXPR_LESS;
        bound++;
    }
    Expr *left = side(decoder->arena, NULL, linear, 1, false);
    Expr *right = side(decoder->arena, NULL, linear, -1, false);
    if (right && bound < 0)
        left = shifted(decoder, left, -bound);
    else
        right = shifted(decoder, right, bound);
    return expr_new(decoder->arena, kind, SORT_BOOL, left, right);
}

/* Strings, bytes and pointers have no order and no sums: all that is left is x == y and x == null.
 */
static void add_identity(const Decoder *decoder, const Linear *linear, GPtrArray *predicates) {
    const Summand *x = &linear->summands[0], *y = linear->count > 1 ? x + 1 : NULL;
    if (linear->count > 2 || ABS(linear->constant) > 1 || (y && y->expr->sort != x->expr->sort))
        return;
    g_ptr_array_add(predicates, expr_new(decoder->arena, EXPR_EQUAL, SORT_BOOL, x->expr,
                                         y ? y->expr : expr_literal(decoder->arena, SORT_NULL, 0)));
}

/* Of `linear == 0`, or `linear <= 0`; returns whether the first one added says the opposite. */
static bool add_family(const Decoder *decoder, Linear *linear, bool equality,
                       GPtrArray *predicates) {
    if (!reduce(linear, equality))
        return false;
    for (size_t i = 0; i < linear->count; i++)
        if (linear->summands[i].expr->sort != SORT_INT) {
            add_identity(decoder, linear, predicates);
            return !equality;
        }
    const bool turned = linear->summands[0].factor < 0;
    if (turned) {
        negate(linear);
        linear->constant += !equality;
    }
    const Number bound = -linear->constant;
    if (!equality)
        g_ptr_array_add(predicates, comparison(decoder, linear, EXPR_LESS_EQUAL, bound));
    for (int above = 0; above <= !equality; above++)
        g_ptr_array_add(predicates, comparison(decoder, linear, EXPR_EQUAL, bound + above));
    return turned && !equality;
}

bool decode_predicates(const Decoder *decoder, Z3_ast literal, GPtrArray *predicates) {
    Smt *smt = decoder->smt;
    const bool positive = term_kind(smt, literal) != Z3_OP_NOT;
    Z3_ast atom = positive ? literal : term_operand(smt, literal, 0);
    const Z3_decl_kind op = term_kind(smt, atom);
    const bool greater = op == Z3_OP_GE || op == Z3_OP_GT;
    if ((op != Z3_OP_EQ && op != Z3_OP_LE && op != Z3_OP_LT && !greater) ||
        Z3_get_sort(smt->z3, term_operand(smt, atom, 0)) != smt->ints) {
        Expr *flag =
            is_of_words(smt, atom) ? decode_word(decoder, atom) : decoder->leaf(decoder, atom);
        if (flag)
            g_ptr_array_add(predicates, flag);
        return positive;
    }
    Linear linear = {.constant = op == Z3_OP_LT || op == Z3_OP_GT};
    const bool sayable = add_term(decoder, &linear, term_operand(smt, atom, greater), 1) &&
                         add_term(decoder, &linear, term_operand(smt, atom, !greater), -1);
    return positive != (sayable && add_family(decoder, &linear, op == Z3_OP_EQ, predicates));
}
