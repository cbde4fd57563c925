#include "gen_spex/spaces/solver_space.h"

#include "ops/smt/project.h"

static Z3_ast literal_of(const Meanings *meanings, const Cube *cube, size_t predicate) {
    Z3_ast formula = meanings->predicates[predicate];
    return bits_has(&cube->value, predicate) ? formula : smt_not(meanings->smt, formula);
}

static Z3_ast formula_of(const Meanings *meanings, const Formula *formula) {
    Smt *smt = meanings->smt;
    Z3_ast any = smt->no;
    for (guint i = 0; i < formula->cubes->len; i++) {
        const Cube *cube = formula_cube(formula, i);
        Z3_ast all = smt->yes;
        BITS_FOR_EACH (predicate, &cube->care)
            all = smt_and(smt, all, literal_of(meanings, cube, predicate));
        any = smt_or(smt, any, all);
    }
    return formula->negated ? smt_not(smt, any) : any;
}

GPtrArray *meanings_of_query(const Meanings *meanings, const Query *query) {
    Smt *smt = meanings->smt;
    GPtrArray *formulas = g_ptr_array_new();
    if (query->want == WANT_CONFLICT)
        g_ptr_array_add(formulas, meanings->conflicts);
    if (query->want == WANT_COMMUTING) {
        g_ptr_array_add(formulas, meanings->commutes);
        g_ptr_array_add(formulas, smt_not(smt, meanings->look_alikes));
    }
    BITS_FOR_EACH (predicate, &query->cube.care)
        g_ptr_array_add(formulas, literal_of(meanings, &query->cube, predicate));
    if (query->holds)
        g_ptr_array_add(formulas, formula_of(meanings, query->holds));
    if (query->fails)
        g_ptr_array_add(formulas, smt_not(smt, formula_of(meanings, query->fails)));
    return formulas;
}

Search search_of(Z3_lbool answer) {
    return answer == Z3_L_TRUE ? SEARCH_FOUND : answer == Z3_L_FALSE ? SEARCH_NONE : SEARCH_GAVE_UP;
}

Search solver_space_exists(Space *space, const Query *query, Bits *cell) {
    const SolverSpace *self = (const SolverSpace *)space;
    Smt *smt = self->theory->smt;
    g_autoptr(GPtrArray) formulas = meanings_of_query(&self->meanings, query);
    const Search search = search_of(theory_check(self->theory, formulas));
    if (search != SEARCH_FOUND || !cell)
        return search;
    g_autoptr(Arena) arena = arena_new();
    Z3_model model = smt_model(smt, arena, self->theory->solver);
    *cell = (Bits){{0}};
    for (size_t i = 0; i < space->n_predicates; i++)
        bits_put(cell, i, smt_holds(smt, model, self->meanings.predicates[i]));
    return search;
}

static bool is_visible(void *data, Z3_ast constant) {
    return g_ptr_array_find(((const SolverSpace *)data)->visible, constant, NULL);
}

void solver_space_add_look_alike(SolverSpace *space, Z3_model model) {
    Smt *smt = space->theory->smt;
    g_autoptr(GPtrArray) reasons = g_ptr_array_copy(space->theory->axioms, NULL, NULL);
    g_ptr_array_add(reasons, space->meanings.conflicts);
    g_autoptr(GPtrArray) literals = project_onto(smt, model, reasons, is_visible, space);
    Z3_ast region = smt->yes;
    for (guint i = 0; literals && i < literals->len; i++)
        region = smt_and(smt, region, g_ptr_array_index(literals, i));
    for (guint i = 0; !literals && i < space->visible->len; i++) {
        Z3_ast constant = g_ptr_array_index(space->visible, i);
        region = smt_and(smt, region, smt_eq(smt, constant, smt_evaluate(smt, model, constant)));
    }
    space->meanings.look_alikes = smt_or(smt, space->meanings.look_alikes, region);
}
