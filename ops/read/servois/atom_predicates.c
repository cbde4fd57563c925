#include "ops/read/servois/atom_predicates.h"

#include "ops/lang/parse.h"
#include "ops/read/servois/preamble.h"
#include "ops/read/servois/smtlib.h"
#include "ops/smt/decode.h"

#include <string.h>

enum { TEXT_BYTES_MAX = 1000 }; /* nobody would read a longer predicate */

/* The decoder would write `div` and `mod` as C's, so constants stand in for them. */
typedef struct {
    GPtrArray *divisions, *placeholders;
} HiddenDivisions;

static Sort sort_of(Smt *smt, Z3_ast term) {
    Z3_sort sort = term_sort(smt, term);
    return sort == smt->bools ? SORT_BOOL : sort == smt->ints ? SORT_INT : SORT_FOREIGN;
}

static bool infix_can_name(const char *name) {
    return parse_is_name(name + (name_is_of_call(name) ? 2 : 0));
}

/* A leaf whose name is the whole of its text. */
static Expr *quote(const Decoder *decoder, Z3_ast masked) {
    Smt *smt = decoder->smt;
    const HiddenDivisions *hidden = decoder->data;
    Z3_ast term = term_substitute(smt, masked, hidden->placeholders, hidden->divisions);
    const char *text = arena_own(decoder->arena, smtlib_text(smt, term, TEXT_BYTES_MAX), g_free);
    if (text && term_is_constant(smt, term) && !infix_can_name(text))
        text =
            arena_printf(decoder->arena, "(as %s %s)", text, sort_text(smt, term_sort(smt, term)));
    return text ? expr_local(decoder->arena, text, 0, sort_of(smt, term)) : NULL;
}

/* The infix operator that means the same; EXPR_NAME for none. Integers do not come here. */
static ExprKind infix_kind(Smt *smt, Z3_ast term) {
    static const struct {
        Z3_decl_kind op;
        ExprKind kind;
    } table[] = {
        {Z3_OP_EQ, EXPR_EQUAL},     {Z3_OP_LT, EXPR_LESS},          {Z3_OP_LE, EXPR_LESS_EQUAL},
        {Z3_OP_GT, EXPR_GREATER},   {Z3_OP_GE, EXPR_GREATER_EQUAL}, {Z3_OP_ADD, EXPR_ADD},
        {Z3_OP_SUB, EXPR_SUBTRACT}, {Z3_OP_MUL, EXPR_MULTIPLY},     {Z3_OP_SELECT, EXPR_INDEX}};
    for (size_t i = 0; i < G_N_ELEMENTS(table) && term_arity(smt, term) == 2; i++)
        if (table[i].op == term_kind(smt, term))
            return table[i].kind == EXPR_INDEX && sort_of(smt, term) == SORT_BOOL ? EXPR_IN
                                                                                  : table[i].kind;
    return EXPR_NAME;
}

static int rank_of(const char *text) {
    const bool is_literal = strchr("\"#0123456789", *text) || g_str_has_prefix(text, "((as const");
    return is_literal - (text[1] == '.');
}

/* Of the two sides of an equality: arguments come first, a's before b's, and literals last. */
static bool goes_before(const Expr *one, const Expr *other) {
    g_autofree char *x = expr_text(one), *y = expr_text(other);
    return rank_of(x) != rank_of(y) ? rank_of(x) < rank_of(y) : strcmp(x, y) < 0;
}

static Expr *phrase_leaf(const Decoder *decoder, Z3_ast term) {
    Smt *smt = decoder->smt;
    const ExprKind kind = infix_kind(smt, term);
    Expr *x = kind == EXPR_NAME ? NULL : decode_term(decoder, term_operand(smt, term, 0));
    Expr *y = x ? decode_term(decoder, term_operand(smt, term, 1)) : NULL;
    if (!y)
        return quote(decoder, term);
    const bool swap = kind == EXPR_EQUAL && goes_before(y, x);
    return expr_new(decoder->arena, kind, sort_of(smt, term), swap ? y : x, swap ? x : y);
}

/* Whether it says that a number divides something, which C's remainder says as well. */
static bool tests_divisibility(Smt *smt, Z3_ast atom, Z3_ast part) {
    Number divisor = 0;
    Z3_ast zero = smt_int(smt, 0);
    return term_kind(smt, part) == Z3_OP_MOD &&
           smt_is_literal(smt, term_operand(smt, part, 1), &divisor) && divisor != 0 &&
           (atom == smt_eq(smt, part, zero) || atom == smt_eq(smt, zero, part));
}

void atom_predicates(Smt *smt, Arena *arena, Z3_ast atom, GPtrArray *predicates) {
    g_autofree char *plain = smtlib_text(smt, atom, TEXT_BYTES_MAX);
    if (!plain)
        return;
    g_autoptr(GPtrArray) parts = term_parts(smt, atom, false);
    g_autoptr(GPtrArray) divisions = g_ptr_array_new(), placeholders = g_ptr_array_new();
    LIST_FOR_EACH (Ast, part, parts)
        if ((term_kind(smt, part) == Z3_OP_IDIV || term_kind(smt, part) == Z3_OP_MOD) &&
            !tests_divisibility(smt, atom, part)) {
            g_ptr_array_add(divisions, part);
            g_ptr_array_add(placeholders, smt_fresh(smt, "division", smt->ints));
        }
    const Decoder decoder = {smt, arena, NULL, phrase_leaf,
                             &(HiddenDivisions){divisions, placeholders}};
    const guint before = predicates->len;
    decode_predicates(&decoder, term_substitute(smt, atom, divisions, placeholders), predicates);
    /* The decoder has limits of its own, on the size of sums and of numbers. */
    Z3_ast simple = predicates->len > before ? smt->yes : Z3_simplify(smt->z3, atom);
    if (simple != smt->yes && simple != smt->no)
        g_ptr_array_add(predicates, expr_local(arena, plain, 0, SORT_BOOL));
}
