#include "gen_spex/spaces/query_encoding.h"

static Z3_ast literal_of(const QueryEncoding *encoding, const Cube *cube, size_t predicate) {
    Z3_ast formula = encoding->predicates[predicate];
    return bits_has(&cube->value, predicate) ? formula : smt_not(encoding->smt, formula);
}

static Z3_ast formula_of(const QueryEncoding *encoding, const Formula *formula) {
    Smt *smt = encoding->smt;
    Z3_ast any = smt->no;
    for (guint i = 0; i < formula->cubes->len; i++) {
        const Cube *cube = formula_cube(formula, i);
        Z3_ast all = smt->yes;
        BITS_FOR_EACH (predicate, &cube->care)
            all = smt_and(smt, all, literal_of(encoding, cube, predicate));
        any = smt_or(smt, any, all);
    }
    return formula->negated ? smt_not(smt, any) : any;
}

GPtrArray *query_encode(const QueryEncoding *encoding, const Query *query) {
    Smt *smt = encoding->smt;
    GPtrArray *formulas = g_ptr_array_new();
    if (query->want == WANT_CONFLICT)
        g_ptr_array_add(formulas, encoding->conflicts);
    if (query->want == WANT_COMMUTING) {
        g_ptr_array_add(formulas, encoding->commutes);
        g_ptr_array_add(formulas, smt_not(smt, encoding->look_alikes));
    }
    BITS_FOR_EACH (predicate, &query->cube.care)
        g_ptr_array_add(formulas, literal_of(encoding, &query->cube, predicate));
    if (query->holds)
        g_ptr_array_add(formulas, formula_of(encoding, query->holds));
    if (query->fails)
        g_ptr_array_add(formulas, smt_not(smt, formula_of(encoding, query->fails)));
    return formulas;
}

SearchResult search_result_of(Z3_lbool answer) {
    return answer == Z3_L_TRUE ? SEARCH_FOUND : answer == Z3_L_FALSE ? SEARCH_NONE : SEARCH_GAVE_UP;
}

size_t weight_of_length(const char *text) {
    enum { CHARACTERS_PER_WEIGHT = 16, EXTRA_MAX = 40 }; /* the sum stays below WEIGHT_TERSE */
    return MIN(strlen(text) / CHARACTERS_PER_WEIGHT, EXTRA_MAX);
}
