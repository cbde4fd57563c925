#include "ops/smt/project.h"

Z3_decl_kind term_kind(Smt *smt, Z3_ast term) {
    return Z3_is_app(smt->z3, term)
               ? Z3_get_decl_kind(smt->z3, Z3_get_app_decl(smt->z3, Z3_to_app(smt->z3, term)))
               : Z3_OP_INTERNAL;
}

unsigned term_arity(Smt *smt, Z3_ast term) {
    return Z3_is_app(smt->z3, term) ? Z3_get_app_num_args(smt->z3, Z3_to_app(smt->z3, term)) : 0;
}

Z3_ast term_operand(Smt *smt, Z3_ast term, unsigned index) {
    return Z3_get_app_arg(smt->z3, Z3_to_app(smt->z3, term), index);
}

typedef struct {
    Smt *smt;
    Z3_model model;
    GPtrArray *literals; /* or NULL, if the reasons are not wanted */
    GHashTable *done;    /* a formula to itself once justified; a term to what it resolves to */
} Justifier;

static void justify(Justifier *justifier, Z3_ast formula, bool value);

static bool justify_value(Justifier *justifier, Z3_ast formula) {
    const bool value = smt_holds(justifier->smt, justifier->model, formula);
    if (justifier->literals)
        justify(justifier, formula, value);
    return value;
}

static Z3_ast resolve(Justifier *justifier, Z3_ast term);

static Z3_ast resolve_operands(Justifier *justifier, Z3_ast term) {
    Smt *smt = justifier->smt;
    const unsigned arity = term_arity(smt, term);
    g_autofree Z3_ast *operands = g_new(Z3_ast, arity);
    for (unsigned i = 0; i < arity; i++)
        operands[i] = resolve(justifier, term_operand(smt, term, i));
    return arity ? Z3_update_term(smt->z3, term, arity, operands) : term;
}

static Z3_ast resolve(Justifier *justifier, Z3_ast term) {
    Smt *smt = justifier->smt;
    if (term_arity(smt, term) == 0)
        return term;
    if (Z3_get_sort(smt->z3, term) == smt->bools)
        return smt_value(smt, SORT_BOOL, justify_value(justifier, term));
    Z3_ast resolved = g_hash_table_lookup(justifier->done, term);
    if (resolved)
        return resolved;
    if (term_kind(smt, term) == Z3_OP_ITE) {
        const bool taken = justify_value(justifier, term_operand(smt, term, 0));
        resolved = resolve(justifier, term_operand(smt, term, taken ? 1 : 2));
    } else {
        resolved = resolve_operands(justifier, term);
    }
    g_hash_table_insert(justifier->done, term, resolved);
    return resolved;
}

/* An `and` that is false, or an `or` that is true, needs only one operand. */
static void justify_junction(Justifier *justifier, Z3_ast formula, bool value, bool one_suffices) {
    Smt *smt = justifier->smt;
    const unsigned arity = term_arity(smt, formula);
    for (unsigned i = 0; i < arity; i++) {
        Z3_ast operand = term_operand(smt, formula, i);
        if (one_suffices && i + 1 < arity && smt_holds(smt, justifier->model, operand) != value)
            continue;
        justify(justifier, operand, value);
        if (one_suffices)
            return;
    }
}

static void justify_atom(Justifier *justifier, Z3_ast atom, bool value) {
    Smt *smt = justifier->smt;
    Z3_ast resolved = resolve_operands(justifier, atom);
    Z3_ast literal = value ? resolved : smt_not(smt, resolved);
    if (literal != smt->yes && !g_ptr_array_find(justifier->literals, literal, NULL))
        g_ptr_array_add(justifier->literals, literal);
}

static void justify(Justifier *justifier, Z3_ast formula, bool value) {
    Smt *smt = justifier->smt;
    if (!g_hash_table_add(justifier->done, formula))
        return;
    const Z3_decl_kind kind = term_kind(smt, formula);
    Z3_ast first = term_arity(smt, formula) ? term_operand(smt, formula, 0) : NULL;
    if (kind == Z3_OP_NOT) {
        justify(justifier, first, !value);
    } else if (kind == Z3_OP_AND || kind == Z3_OP_OR) {
        justify_junction(justifier, formula, value, value == (kind == Z3_OP_OR));
    } else if (kind == Z3_OP_IMPLIES) {
        if (justify_value(justifier, first))
            justify(justifier, term_operand(smt, formula, 1), value);
    } else if (kind == Z3_OP_ITE) {
        const bool taken = justify_value(justifier, first);
        justify(justifier, term_operand(smt, formula, taken ? 1 : 2), value);
    } else if (first && kind != Z3_OP_UNINTERPRETED && Z3_get_sort(smt->z3, first) == smt->bools) {
        for (unsigned i = 0; i < term_arity(smt, formula); i++)
            justify_value(justifier, term_operand(smt, formula, i));
    } else {
        justify_atom(justifier, formula, value);
    }
}

void project_implicant(Smt *smt, Z3_model model, Z3_ast formula, GPtrArray *literals) {
    g_autoptr(GHashTable) done = g_hash_table_new(NULL, NULL);
    justify(&(Justifier){smt, model, literals, done}, formula, true);
}

Z3_ast project_branches(Smt *smt, Z3_model model, Z3_ast term) {
    g_autoptr(GHashTable) done = g_hash_table_new(NULL, NULL);
    return resolve(&(Justifier){smt, model, NULL, done}, term);
}

typedef struct {
    Smt *smt;
    ConstantTest *keep;
    void *data;
    GHashTable *seen;
    GPtrArray *hidden; /* of Z3_app */
} ConstantCollector;

static void collect_hidden(ConstantCollector *collector, Z3_ast term) {
    Smt *smt = collector->smt;
    if (!g_hash_table_add(collector->seen, term))
        return;
    const unsigned arity = term_arity(smt, term);
    for (unsigned i = 0; i < arity; i++)
        collect_hidden(collector, term_operand(smt, term, i));
    if (arity == 0 && term_kind(smt, term) == Z3_OP_UNINTERPRETED &&
        !collector->keep(collector->data, word_variable_of(&smt->words, term)))
        g_ptr_array_add(collector->hidden, Z3_to_app(smt->z3, term));
}

static GPtrArray *hidden_constants(Smt *smt, Z3_ast formula, ConstantTest *keep, void *data) {
    g_autoptr(GHashTable) seen = g_hash_table_new(NULL, NULL);
    ConstantCollector collector = {smt, keep, data, seen, g_ptr_array_new()};
    collect_hidden(&collector, formula);
    return collector.hidden;
}

typedef struct {
    Smt *smt;
    Z3_model model;
    GPtrArray *bounds;
    GHashTable *done;
} Purifier;

/* Z3 projects well only through linear terms, so a quotient by a number becomes a new constant, in
 * the model too, with the bounds that define it. */
static Z3_ast name_quotient(Purifier *purifier, Z3_ast dividend, Z3_ast divisor, Number size) {
    Smt *smt = purifier->smt;
    Z3_ast quotient = Z3_mk_div(smt->z3, dividend, divisor);
    Z3_ast name = g_hash_table_lookup(purifier->done, quotient);
    if (name)
        return name;
    name = smt_fresh(smt, "quotient", smt->ints);
    Z3_add_const_interp(smt->z3, purifier->model,
                        Z3_get_app_decl(smt->z3, Z3_to_app(smt->z3, name)),
                        smt_evaluate(smt, purifier->model, quotient));
    Z3_ast rest = smt_sub(smt, dividend, Z3_mk_mul(smt->z3, 2, (Z3_ast[]){divisor, name}));
    g_ptr_array_add(purifier->bounds, smt_le(smt, smt_int(smt, 0), rest));
    g_ptr_array_add(purifier->bounds, smt_le(smt, rest, smt_int(smt, size - 1)));
    g_hash_table_insert(purifier->done, quotient, name);
    return name;
}

static Z3_ast purify(Purifier *purifier, Z3_ast term) {
    Smt *smt = purifier->smt;
    const unsigned arity = term_arity(smt, term);
    Z3_ast pure = arity ? g_hash_table_lookup(purifier->done, term) : term;
    if (pure)
        return pure;
    g_autofree Z3_ast *operands = g_new(Z3_ast, arity);
    for (unsigned i = 0; i < arity; i++)
        operands[i] = purify(purifier, term_operand(smt, term, i));
    const Z3_decl_kind kind = term_kind(smt, term);
    Number divisor = 0;
    if ((kind == Z3_OP_IDIV || kind == Z3_OP_MOD) && arity == 2 &&
        smt_is_literal(smt, operands[1], &divisor) && divisor != 0) {
        pure = name_quotient(purifier, operands[0], operands[1], ABS(divisor));
        if (kind == Z3_OP_MOD)
            pure = smt_sub(smt, operands[0], Z3_mk_mul(smt->z3, 2, (Z3_ast[]){operands[1], pure}));
    } else {
        pure = Z3_update_term(smt->z3, term, arity, operands);
    }
    g_hash_table_insert(purifier->done, term, pure);
    return pure;
}

static void purify_literals(Smt *smt, Z3_model model, GPtrArray *literals, ConstantTest *keep,
                            void *data) {
    g_autoptr(GHashTable) done = g_hash_table_new(NULL, NULL);
    Purifier purifier = {smt, model, literals, done};
    for (guint i = 0, count = literals->len; i < count; i++) {
        g_autoptr(GPtrArray) hidden = hidden_constants(smt, literals->pdata[i], keep, data);
        Z3_ast pure = hidden->len ? purify(&purifier, literals->pdata[i]) : literals->pdata[i];
        literals->pdata[i] = pure;
    }
}

/* Z3 says that t is r modulo m as `(c + t) mod m = 0`. It then takes each c for a new division, and
 * is slow to see that they exclude each other; `t mod m = r` shares one. */
static Z3_ast share_remainder(Smt *smt, Z3_ast literal) {
    Number wanted = 0, modulus = 0, shift = 0;
    if (term_kind(smt, literal) != Z3_OP_EQ ||
        !smt_is_literal(smt, term_operand(smt, literal, 1), &wanted) || wanted != 0)
        return literal;
    Z3_ast remainder = term_operand(smt, literal, 0);
    if (term_kind(smt, remainder) != Z3_OP_MOD ||
        !smt_is_literal(smt, term_operand(smt, remainder, 1), &modulus) || modulus <= 0)
        return literal;
    Z3_ast sum = term_operand(smt, remainder, 0);
    if (term_kind(smt, sum) != Z3_OP_ADD || !smt_is_literal(smt, term_operand(smt, sum, 0), &shift))
        return literal;
    Z3_ast rest = Z3_simplify(smt->z3, smt_sub(smt, sum, smt_int(smt, shift)));
    return smt_eq(smt, Z3_mk_mod(smt->z3, rest, smt_int(smt, modulus)),
                  smt_int(smt, (modulus - shift % modulus) % modulus));
}

static Z3_ast conjunction(Smt *smt, const GPtrArray *formulas) {
    return formulas->len ? Z3_mk_and(smt->z3, formulas->len, (Z3_ast *)formulas->pdata) : smt->yes;
}

static bool is_word(Smt *smt, Z3_ast constant) {
    return word_variable_of(&smt->words, constant) != constant;
}

static bool keeps_nothing(G_GNUC_UNUSED void *data, G_GNUC_UNUSED Z3_ast constant) {
    return false;
}

/* No bits, all bits, and what one bitwise operator makes of one or two of `known`. */
static GPtrArray *simple_words(Smt *smt, const GPtrArray *known, unsigned width) {
    Z3_context z3 = smt->z3;
    GPtrArray *terms = g_ptr_array_new();
    g_ptr_array_add(terms, Z3_mk_int(z3, 0, Z3_mk_bv_sort(z3, width)));
    for (guint i = 0; i < known->len; i++)
        g_ptr_array_add(terms, word_resize(&smt->words, known->pdata[i], width));
    for (guint i = 1; i <= known->len; i++)
        for (guint j = 1; j <= known->len; j++) {
            Z3_ast x = terms->pdata[i], y = terms->pdata[j];
            g_ptr_array_add(terms, (i < j ? Z3_mk_bvor : Z3_mk_bvxor)(z3, x, y));
            g_ptr_array_add(terms, Z3_mk_bvand(z3, x, i < j ? y : Z3_mk_bvnot(z3, y)));
        }
    for (guint i = 0, count = terms->len; i < count; i++)
        g_ptr_array_insert(terms, (int)(2 * i + 1), Z3_mk_bvnot(z3, terms->pdata[(size_t)2 * i]));
    return terms;
}

/* Z3 would put its value in the place of a hidden word, which says nothing of other values. A
 * simple term over the words that are kept does, if the formula still holds with it. */
static Z3_ast replace_words(Smt *smt, Z3_model model, Z3_ast formula, ConstantTest *keep,
                            void *data) {
    enum { KNOWN_MAX = 5 }; /* the terms grow with their square */
    g_autoptr(GPtrArray) all = hidden_constants(smt, formula, keeps_nothing, NULL);
    g_autoptr(GPtrArray) known = g_ptr_array_new();
    g_autoptr(GPtrArray) hidden = g_ptr_array_new();
    for (guint i = 0; i < all->len; i++)
        if (is_word(smt, all->pdata[i]))
            g_ptr_array_add(keep(data, word_variable_of(&smt->words, all->pdata[i])) ? known
                                                                                     : hidden,
                            all->pdata[i]);
    g_ptr_array_set_size(known, (int)MIN(known->len, KNOWN_MAX));
    for (guint i = 0; i < hidden->len; i++) {
        Z3_ast word = hidden->pdata[i], replaced = NULL;
        g_autoptr(GPtrArray) terms = simple_words(smt, known, word_width(&smt->words, word));
        for (guint k = 0; k < terms->len && !replaced; k++) {
            replaced = Z3_substitute(smt->z3, formula, 1, &word, (Z3_ast *)&terms->pdata[k]);
            replaced = smt_holds(smt, model, replaced) ? replaced : NULL;
        }
        formula = replaced ? replaced : formula;
    }
    return formula;
}

GPtrArray *project_onto(Smt *smt, Z3_model model, const GPtrArray *formulas, ConstantTest *keep,
                        void *data) {
    g_autoptr(GPtrArray) literals = g_ptr_array_new();
    Z3_ast whole = conjunction(smt, formulas);
    if (g_hash_table_size(smt->words.variables))
        whole = replace_words(smt, model, whole, keep, data);
    project_implicant(smt, model, whole, literals);
    purify_literals(smt, model, literals, keep, data);
    Z3_ast body = conjunction(smt, literals);
    g_autoptr(GPtrArray) hidden = hidden_constants(smt, body, keep, data);
    /* Evaluating gives a value to each constant that the model left open. */
    if (!smt_holds(smt, model, body))
        return NULL;
    if (hidden->len)
        body = smt_eliminate(smt, model, hidden, body);
    if (!body || !smt_holds(smt, model, body))
        return NULL;
    g_autoptr(GPtrArray) left = hidden_constants(smt, body, keep, data);
    if (left->len)
        return NULL;
    g_ptr_array_set_size(literals, 0);
    project_implicant(smt, model, Z3_simplify(smt->z3, body), literals);
    for (guint i = 0; i < literals->len; i++)
        literals->pdata[i] = share_remainder(smt, literals->pdata[i]);
    return g_steal_pointer(&literals);
}
