#include "ops/read/servois/term_walk.h"

Z3_sort term_sort(Smt *smt, Z3_ast term) {
    return Z3_get_sort(smt->z3, term);
}

Z3_sort_kind term_sort_kind(Smt *smt, Z3_ast term) {
    return Z3_get_sort_kind(smt->z3, term_sort(smt, term));
}

Z3_func_decl term_function(Smt *smt, Z3_ast term) {
    return Z3_get_app_decl(smt->z3, Z3_to_app(smt->z3, term));
}

const char *function_name(Smt *smt, Z3_func_decl function) {
    /* Z3 keeps the text only until its next call. */
    return g_intern_string(Z3_get_symbol_string(smt->z3, Z3_get_decl_name(smt->z3, function)));
}

bool term_is_constant(Smt *smt, Z3_ast term) {
    return term_kind(smt, term) == Z3_OP_UNINTERPRETED && term_arity(smt, term) == 0;
}

static void add_parts(Smt *smt, Z3_ast term, bool everywhere, GHashTable *seen, GPtrArray *parts) {
    if (!g_hash_table_add(seen, term))
        return;
    if (everywhere && Z3_get_ast_kind(smt->z3, term) == Z3_QUANTIFIER_AST)
        add_parts(smt, Z3_get_quantifier_body(smt->z3, term), everywhere, seen, parts);
    for (unsigned i = 0; i < term_arity(smt, term); i++)
        add_parts(smt, term_operand(smt, term, i), everywhere, seen, parts);
    g_ptr_array_add(parts, term);
}

GPtrArray *term_parts(Smt *smt, Z3_ast term, bool everywhere) {
    g_autoptr(GHashTable) seen = g_hash_table_new(NULL, NULL);
    GPtrArray *parts = g_ptr_array_new();
    add_parts(smt, term, everywhere, seen, parts);
    return parts;
}

bool term_mentions(Smt *smt, Z3_ast term, Z3_ast part) {
    g_autoptr(GPtrArray) parts = term_parts(smt, term, true);
    return g_ptr_array_find(parts, part, NULL);
}

bool term_is_over(Smt *smt, Z3_ast term, const GPtrArray *constants) {
    g_autoptr(GPtrArray) parts = term_parts(smt, term, true);
    LIST_FOR_EACH (Ast, part, parts)
        if (term_is_constant(smt, part) && !g_ptr_array_find((GPtrArray *)constants, part, NULL))
            return false;
    return true;
}

Z3_ast term_substitute(Smt *smt, Z3_ast term, const GPtrArray *from, const GPtrArray *to) {
    return from->len
               ? Z3_substitute(smt->z3, term, from->len, (Z3_ast *)from->pdata, (Z3_ast *)to->pdata)
               : term;
}

Z3_ast term_replace(Smt *smt, Z3_ast term, Z3_ast from, Z3_ast to) {
    return Z3_substitute(smt->z3, term, 1, &from, &to);
}

Z3_ast term_all(Smt *smt, const GPtrArray *formulas) {
    Z3_ast all = smt->yes;
    LIST_FOR_EACH (Ast, formula, formulas)
        all = smt_and(smt, all, formula);
    return all;
}

Z3_ast term_pin(Smt *smt, Z3_model model, const GPtrArray *terms) {
    Z3_ast all = smt->yes;
    LIST_FOR_EACH (Ast, term, terms)
        all = smt_and(smt, all, smt_eq(smt, term, smt_evaluate(smt, model, term)));
    return all;
}
