#include "ops/read/servois/infix.h"

#include "ops/lang/parse.h"

#include <string.h>

#define NAME_BYTES G_CSET_a_2_z G_CSET_A_2_Z G_CSET_DIGITS "_."

typedef struct {
    const Signature *signature;
    const ScopeEntry *scope;
    GError **error;
} InfixReader;

static Z3_ast read_embedded(const InfixReader *reader, const Snippet *text, size_t *at,
                            GError **error) {
    const Sexp *sexp = sexp_read(reader->signature->arena, text, at, error);
    return sexp ? term_read(reader->signature, reader->scope, sexp, error) : NULL;
}

/* As in `(membr a.v S)`: a name and then a value, which infix never has. */
static bool looks_applied(const char *head, const char *rest) {
    return !head[strspn(head, NAME_BYTES)] && g_ascii_isspace(*rest) &&
           g_regex_match_simple("^\\s+(?!in\\b)[\\w(#\"]", rest, 0, 0);
}

/* Whether SMT-LIB starts at this byte. What could start either is SMT-LIB if it makes sense so. */
static bool starts_smtlib(const InfixReader *reader, const Snippet *text, size_t at) {
    const char *start = text->text + at;
    if (*start != '(')
        return *start == '#' || *start == '"';
    start += 1 + strspn(start + 1, " \t\n");
    g_autofree char *head = g_strndup(start, strcspn(start, " \t\n()\""));
    const bool is_function = term_may_start(reader->signature, head);
    if (*start == '(' || *start == '|' || g_str_equal(head, "-") || g_str_equal(head, "!") ||
        (is_function && scope_find(reader->scope, head)))
        return read_embedded(reader, text, &at, NULL) != NULL;
    return is_function || looks_applied(head, start + strlen(head));
}

/* The text with a new name, which is added to the scope, for each term of SMT-LIB in it. */
static bool name_embedded(InfixReader *reader, const Snippet *text, Snippet *plain) {
    Arena *arena = reader->signature->arena;
    g_autoptr(GString) out = g_string_new(NULL);
    g_autoptr(GArray) offsets = g_array_new(FALSE, FALSE, sizeof(guint32));
    for (size_t at = 0, from = 0;; from = at) {
        if (starts_smtlib(reader, text, at)) {
            Z3_ast term = read_embedded(reader, text, &at, reader->error);
            if (!term)
                return false;
            const char *name = arena_printf(arena, "SMT_LIB_term_%zu", from);
            reader->scope = scope_bind(arena, reader->scope, name, term);
            g_string_append_printf(out, " %s ", name);
        } else {
            g_string_append_c(out, text->text[at++]);
        }
        const guint32 offset = (guint32)snippet_place(text, from).offset;
        while (offsets->len < out->len)
            g_array_append_val(offsets, offset);
        if (!text->text[from])
            break;
    }
    *plain = (Snippet){arena_strdup(arena, out->str), text->source,
                       arena_own(arena, g_array_steal(offsets, NULL), g_free)};
    return true;
}

static Z3_ast read_literal(const InfixReader *reader, const Expr *literal) {
    Smt *smt = reader->signature->smt;
    if (literal->sort == SORT_NULL) {
        fail_at(reader->error, literal->place, "a Servois file has no `null`");
        return NULL;
    }
    g_autofree char *digits = expr_text(literal);
    return literal->sort == SORT_REAL ? Z3_mk_numeral(smt->z3, digits, smt_sort(smt, SORT_REAL))
                                      : smt_value(smt, literal->sort, literal->value);
}

/* C's quotient or remainder: rounded towards 0, where SMT-LIB's remainder is never negative. By 0
 * it is 0, as in a model. */
static Z3_ast round_as_c(Smt *smt, Z3_ast euclidean) {
    Z3_ast x = term_operand(smt, euclidean, 0), y = term_operand(smt, euclidean, 1);
    Z3_ast of_opposite =
        Z3_update_term(smt->z3, euclidean, 2, (Z3_ast[]){Z3_mk_unary_minus(smt->z3, x), y});
    Z3_ast zero = smt_int(smt, 0), negative = smt_lt(smt, x, zero);
    Z3_ast rounded = smt_ite(smt, negative, Z3_mk_unary_minus(smt->z3, of_opposite), euclidean);
    return smt_ite(smt, smt_eq(smt, y, zero), zero, rounded);
}

/* NULL for a leaf, a cast, a bit operator, and a method of a collection. */
static const char *smtlib_operator(ExprKind kind) {
    switch (kind) {
    case EXPR_NEGATE:
    case EXPR_MULTIPLY:
    case EXPR_ADD:
    case EXPR_SUBTRACT:
    CASE_ANY_ORDERING:
        return expr_syntax(kind)->spelling;
    case EXPR_NOT:
        return "not";
    case EXPR_DIVIDE:
        return "div";
    case EXPR_REMAINDER:
        return "mod";
    case EXPR_EQUAL:
        return "=";
    case EXPR_NOT_EQUAL:
        return "distinct";
    case EXPR_AND:
        return "and";
    case EXPR_OR:
        return "or";
    case EXPR_CHOICE:
        return "ite";
    case EXPR_IN:
        return "member";
    case EXPR_INDEX:
        return "select";
    CASE_ANY_LEAF:
    case EXPR_COMPLEMENT:
    case EXPR_CAST:
    CASE_ANY_BIT_OPERATOR:
    case EXPR_LENGTH:
    CASE_ANY_QUANTIFIER:
    CASE_ANY_SEARCH:
    CASE_ANY_NEIGHBOUR:
    CASE_TWO_ARGUMENTS:
    case EXPR_REMOVE_AT:
    case EXPR_SIZE:
    case EXPR_COUNT:
    case EXPR_MIN:
    case EXPR_MAX:
    case EXPR_FRONT:
    case EXPR_BACK:
    case EXPR_CLEAR:
    case EXPR_INSERT:
    case EXPR_REMOVE:
    case EXPR_PUSH_FRONT:
    case EXPR_PUSH_BACK:
    case EXPR_POP_FRONT:
    case EXPR_POP_BACK:
        break;
    }
    return NULL;
}

static Z3_ast apply(const InfixReader *reader, const Expr *expr, Operand *operands, size_t count) {
    Smt *smt = reader->signature->smt;
    const char *name = smtlib_operator(expr->kind);
    if (expr->kind == EXPR_DIVIDE && (term_sort_kind(smt, operands[0].term) == Z3_REAL_SORT ||
                                      term_sort_kind(smt, operands[1].term) == Z3_REAL_SORT))
        name = "/";
    if (expr->kind == EXPR_IN) {
        operands[2] = operands[0];
        operands++;
    }
    Z3_ast term = operator_apply(smt, operator_named(name), expr_syntax(expr->kind)->spelling,
                                 expr->place, operands, count, reader->error);
    return term && (g_str_equal(name, "div") || g_str_equal(name, "mod")) ? round_as_c(smt, term)
                                                                          : term;
}

static Z3_ast read_expr(const InfixReader *reader, const Expr *expr) {
    if (expr->kind == EXPR_LITERAL)
        return read_literal(reader, expr);
    if (expr->kind == EXPR_NAME)
        return term_named(reader->signature, reader->scope, expr->name, expr->place, reader->error);
    if (!smtlib_operator(expr->kind)) {
        fail_at(
            reader->error, expr->place, "%s",
            expr_on_collection(expr->kind)
                ? "the sets and arrays of a Servois file have no methods; use `in`, `[]` or SMT-LIB"
                : "for a Servois file, write this in SMT-LIB, as in `(bvand x y)`");
        return NULL;
    }
    Operand operands[G_N_ELEMENTS(expr->operands)] = {0};
    size_t count = 0;
    for (; count < G_N_ELEMENTS(operands) && expr->operands[count]; count++) {
        const Expr *operand = expr->operands[count];
        operands[count] = (Operand){read_expr(reader, operand), operand->place};
        if (!operands[count].term)
            return NULL;
    }
    return apply(reader, expr, operands, count);
}

Z3_ast infix_read(const Signature *signature, const ScopeEntry *scope, const Snippet *text,
                  GError **error) {
    InfixReader reader = {signature, scope, error};
    /* All SMT-LIB is tried first, for its comments and for names that infix cannot spell. */
    const Sexp *whole = sexp_parse(signature->arena, text, NULL);
    Z3_ast term = whole ? term_read(signature, scope, whole, NULL) : NULL;
    Snippet plain = {0};
    if (!term && name_embedded(&reader, text, &plain)) {
        const Expr *expr = parse_expression(signature->arena, &plain, error);
        term = expr ? read_expr(&reader, expr) : NULL;
    }
    if (!term || term_sort(signature->smt, term) == signature->smt->bools)
        return term;
    fail_at(error, snippet_place(text, 0), "a condition is true or false, and this is %s",
            sort_text(signature->smt, term_sort(signature->smt, term)));
    return NULL;
}
