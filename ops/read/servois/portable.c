#include "ops/read/servois/portable.h"

#include "ops/read/servois/pointwise.h"

/* Whether cvc5 takes it for a value. A real may be written as a division, which it does not. */
static bool is_literal(Smt *smt, Z3_ast term) {
    if (term_kind(smt, term) == Z3_OP_CONST_ARRAY)
        return is_literal(smt, term_operand(smt, term, 0));
    return term == smt->yes || term == smt->no || Z3_is_string(smt->z3, term) ||
           (Z3_get_ast_kind(smt->z3, term) == Z3_NUMERAL_AST &&
            term_sort_kind(smt, term) != Z3_REAL_SORT);
}

/* An outermost array in `term` that only Z3 can read, or NULL. `everywhere` is as for term_parts.
 */
static Z3_ast find_z3_only(Smt *smt, Z3_ast term, bool everywhere) {
    g_autoptr(GPtrArray) parts = term_parts(smt, term, everywhere);
    Z3_ast last = NULL;
    LIST_FOR_EACH (Ast, part, parts) {
        const Z3_decl_kind kind = term_kind(smt, part);
        if (kind == Z3_OP_SET_UNION || kind == Z3_OP_SET_INTERSECT ||
            kind == Z3_OP_SET_DIFFERENCE || (kind == Z3_OP_CONST_ARRAY && !is_literal(smt, part)))
            last = part;
    }
    return last;
}

static Z3_ast quantify(Smt *smt, bool for_all, unsigned count, Z3_ast *constants, Z3_ast body) {
    return Z3_mk_quantifier_const(smt->z3, for_all, 1, count, (Z3_app *)constants, 0, NULL,
                                  portable_formula(smt, body));
}

static Z3_ast equal_everywhere(Smt *smt, Z3_ast x, Z3_ast y) {
    Z3_context z3 = smt->z3;
    Z3_ast index = smt_fresh(smt, "index", Z3_get_array_sort_domain(z3, term_sort(smt, x)));
    Z3_ast element = Z3_mk_select(z3, x, index);
    return quantify(smt, true, 1, &index, smt_eq(smt, element, Z3_mk_select(z3, y, index)));
}

static Z3_ast portable_quantifier(Smt *smt, Z3_ast term) {
    Z3_context z3 = smt->z3;
    const unsigned count = Z3_get_quantifier_num_bound(z3, term);
    g_autofree Z3_ast *constants = g_new(Z3_ast, count);
    /* Z3 numbers the variables in a body from the last that is bound. */
    for (unsigned i = 0; i < count; i++)
        constants[i] =
            smt_fresh(smt, "bound", Z3_get_quantifier_bound_sort(z3, term, count - 1 - i));
    return quantify(smt, Z3_is_quantifier_forall(z3, term), count, constants,
                    Z3_substitute_vars(z3, Z3_get_quantifier_body(z3, term), count, constants));
}

/* Rewrites the first quantifier or equality of arrays that needs it; NULL if none does. */
static Z3_ast rewrite_one(Smt *smt, Z3_ast formula) {
    g_autoptr(GPtrArray) parts = term_parts(smt, formula, false);
    LIST_FOR_EACH (Ast, part, parts) {
        if (Z3_get_ast_kind(smt->z3, part) == Z3_QUANTIFIER_AST && find_z3_only(smt, part, true))
            return term_replace(smt, formula, part, portable_quantifier(smt, part));
        if (term_kind(smt, part) != Z3_OP_EQ)
            continue;
        Z3_ast x = term_operand(smt, part, 0), y = term_operand(smt, part, 1);
        if (term_sort_kind(smt, x) == Z3_ARRAY_SORT && find_z3_only(smt, part, false))
            return term_replace(smt, formula, part, equal_everywhere(smt, x, y));
    }
    return NULL;
}

Z3_ast portable_formula(Smt *smt, Z3_ast formula) {
    formula = pointwise(smt, formula);
    for (Z3_ast next; (next = rewrite_one(smt, formula));)
        formula = next;
    /* What is left is used whole, as by a function of the preamble, so a variable stands for it. */
    Z3_ast array = find_z3_only(smt, formula, false);
    if (!array)
        return formula;
    Z3_ast name = smt_fresh(smt, "array", term_sort(smt, array));
    Z3_ast definition = equal_everywhere(smt, name, array);
    return quantify(smt, false, 1, &name,
                    smt_and(smt, definition, term_replace(smt, formula, array, name)));
}
