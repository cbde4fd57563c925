#include "ops/read/servois/eliminate.h"

/* Z3's projection of arrays is not to be trusted with indices that are not numbers, so each read of
 * a hidden array becomes a constant first. */

static bool is_kept(void *data, Z3_ast constant) {
    return g_ptr_array_find(data, constant, NULL);
}

/* The reads of `array` among `parts`; NULL if it has another use too. */
static GPtrArray *only_reads(Smt *smt, const GPtrArray *parts, Z3_ast array) {
    g_autoptr(GPtrArray) reads = g_ptr_array_new();
    LIST_FOR_EACH (Ast, part, parts)
        for (unsigned k = 0; k < term_arity(smt, part); k++) {
            if (term_operand(smt, part, k) != array)
                continue;
            if (k > 0 || term_kind(smt, part) != Z3_OP_SELECT)
                return NULL;
            g_ptr_array_add(reads, part);
        }
    return g_steal_pointer(&reads);
}

/* That each two reads are at one index and agree, or are at different ones, as in the model. */
static Z3_ast reads_are_consistent(Smt *smt, Z3_model model, const GPtrArray *reads) {
    Z3_ast all = smt->yes;
    for (guint i = 0; i < reads->len; i++)
        for (guint k = 0; k < i; k++) {
            Z3_ast one = g_ptr_array_index(reads, k), other = g_ptr_array_index(reads, i);
            Z3_ast together = smt_eq(smt, term_operand(smt, one, 1), term_operand(smt, other, 1));
            all = smt_and(smt, all,
                          smt_holds(smt, model, together)
                              ? smt_and(smt, together, smt_eq(smt, one, other))
                              : smt_not(smt, together));
        }
    return all;
}

static Z3_ast name_reads(Smt *smt, Z3_model model, Z3_ast formula, const GPtrArray *reads) {
    g_autoptr(GPtrArray) names = g_ptr_array_new();
    LIST_FOR_EACH (Ast, read, reads) {
        Z3_ast name = smt_fresh(smt, "read", term_sort(smt, read));
        Z3_add_const_interp(smt->z3, model, term_function(smt, name),
                            smt_evaluate(smt, model, read));
        g_ptr_array_add(names, name);
    }
    return term_substitute(smt, smt_and(smt, formula, reads_are_consistent(smt, model, reads)),
                           reads, names);
}

/* `formula` without one of the hidden arrays that it only reads; NULL if there is none. */
static Z3_ast without_an_array(Smt *smt, Z3_model model, Z3_ast formula, const GPtrArray *kept) {
    g_autoptr(GPtrArray) parts = term_parts(smt, formula, false);
    LIST_FOR_EACH (Ast, part, parts) {
        if (!term_is_constant(smt, part) || term_sort_kind(smt, part) != Z3_ARRAY_SORT ||
            is_kept((void *)kept, part))
            continue;
        g_autoptr(GPtrArray) reads = only_reads(smt, parts, part);
        if (reads)
            return name_reads(smt, model, formula, reads);
    }
    return NULL;
}

static bool has_quantifier(Smt *smt, Z3_ast formula) {
    g_autoptr(GPtrArray) parts = term_parts(smt, formula, false);
    LIST_FOR_EACH (Ast, part, parts)
        if (Z3_get_ast_kind(smt->z3, part) == Z3_QUANTIFIER_AST)
            return true;
    return false;
}

GPtrArray *eliminate(Smt *smt, Z3_model model, Z3_ast formula, const GPtrArray *kept) {
    if (has_quantifier(smt, formula) || !smt_holds(smt, model, formula))
        return NULL;
    g_autoptr(GPtrArray) literals = g_ptr_array_new();
    project_implicant(smt, model, formula, literals);
    for (Z3_ast body = term_all(smt, literals); body;
         body = without_an_array(smt, model, body, kept))
        formula = body;
    g_ptr_array_set_size(literals, 0);
    g_ptr_array_add(literals, formula);
    return project_onto(smt, model, literals, is_kept, (void *)kept);
}

Z3_ast eliminate_region(Smt *smt, Z3_model model, Z3_ast formula, const GPtrArray *kept) {
    g_autoptr(GPtrArray) literals = eliminate(smt, model, formula, kept);
    return literals ? term_all(smt, literals) : term_pin(smt, model, kept);
}
