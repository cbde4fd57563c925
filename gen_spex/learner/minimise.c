#include "gen_spex/learner/search.h"

enum { STEPS_ALL_PREDICATES = 1500000, STEPS_USEFUL_PREDICATES = 500000 }; /* a few ms each */
enum { COUNTEREXAMPLES_MAX = 300 }; /* each costs a minimisation */

static Formula *constant(bool value) {
    Formula *formula = formula_new();
    if (value)
        formula_add(formula, &(Cube){0});
    return formula;
}

Formula *minimise(const LabelledCells *labelled) {
    if (labelled->n_on == 0 || labelled->n_off == 0)
        return constant(labelled->n_on > 0);
    BestFormula best = {0};
    if (search_exact(labelled, STEPS_ALL_PREDICATES, &best))
        return best.formula;
    /* Among fewer predicates, both searches see further. */
    LabelledCells narrowed = *labelled;
    narrowed.vocabulary = search_greedy(labelled, &best);
    if (!bits_equal(&narrowed.vocabulary, &labelled->vocabulary)) {
        search_greedy(&narrowed, &best);
        search_exact(&narrowed, STEPS_USEFUL_PREDICATES, &best);
    }
    return best.formula;
}

Formula *minimise_within(Domain *domain, const Formula *formula) {
    g_autofree Bits *on = g_new(Bits, COUNTEREXAMPLES_MAX);
    g_autofree Bits *off = g_new(Bits, COUNTEREXAMPLES_MAX);
    LabelledCells labelled = {.vocabulary = domain->vocabulary, .on = on, .off = off};
    while (labelled.n_on + labelled.n_off < COUNTEREXAMPLES_MAX) {
        g_autoptr(Formula) candidate = minimise(&labelled);
        Bits cell;
        if (!domain_distinguish(domain, formula, candidate, &cell)) {
            if (domain->gave_up || formula_atoms(candidate) > formula_atoms(formula))
                break;
            return g_steal_pointer(&candidate);
        }
        *(formula_holds(formula, &cell) ? &on[labelled.n_on++] : &off[labelled.n_off++]) = cell;
    }
    return formula_copy(formula);
}
