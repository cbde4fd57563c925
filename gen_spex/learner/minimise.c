#include "gen_spex/learner/search.h"

enum {
    STEPS_ALL_PREDICATES = 1500000,
    STEPS_USEFUL_PREDICATES = 500000,
    COUNTEREXAMPLES_MAX = 300
};

LabelledCells sample_facing(const LabelledCells *sample, bool negated) {
    const LabelledCells turned = {sample->vocabulary, sample->weight, sample->off,
                                  sample->on,         sample->n_off,  sample->n_on};
    return negated ? turned : *sample;
}

Cost cost_of(const LabelledCells *sample, const Formula *formula) {
    Cost cost = {.atoms = formula_atoms(formula), .negated = formula->negated};
    const Bits support = formula_support(formula);
    BITS_FOR_EACH (predicate, &support) {
        cost.weight += sample_weight(sample, predicate);
        cost.indices += predicate;
    }
    return cost;
}

bool cost_less(Cost x, Cost y) {
    if (x.atoms != y.atoms)
        return x.atoms < y.atoms;
    if (x.weight != y.weight)
        return x.weight < y.weight;
    return x.indices != y.indices ? x.indices < y.indices : x.negated < y.negated;
}

bool best_offer(Best *best, const LabelledCells *sample, const Formula *formula) {
    const Cost cost = cost_of(sample, formula);
    if (best->formula && !cost_less(cost, best->cost))
        return false;
    formula_free(best->formula);
    *best = (Best){formula_copy(formula), cost};
    return true;
}

static Formula *constant(bool value) {
    Formula *formula = formula_new();
    if (value)
        formula_add(formula, &(Cube){0});
    return formula;
}

Formula *minimise(const LabelledCells *sample) {
    if (sample->n_on == 0 || sample->n_off == 0)
        return constant(sample->n_on > 0);
    Best best = {0};
    if (search_exact(sample, STEPS_ALL_PREDICATES, &best))
        return best.formula;
    /* Among fewer predicates, both searches see further. */
    LabelledCells narrowed = *sample;
    narrowed.vocabulary = search_greedy(sample, &best);
    if (!bits_equal(&narrowed.vocabulary, &sample->vocabulary)) {
        search_greedy(&narrowed, &best);
        search_exact(&narrowed, STEPS_USEFUL_PREDICATES, &best);
    }
    return best.formula;
}

Formula *minimise_within(Domain *domain, const Formula *formula) {
    g_autofree Bits *on = g_new(Bits, COUNTEREXAMPLES_MAX);
    g_autofree Bits *off = g_new(Bits, COUNTEREXAMPLES_MAX);
    LabelledCells sample = {.vocabulary = domain->vocabulary, .on = on, .off = off};
    while (sample.n_on + sample.n_off < COUNTEREXAMPLES_MAX) {
        g_autoptr(Formula) candidate = minimise(&sample);
        Bits cell;
        if (!domain_distinguish(domain, formula, candidate, &cell)) {
            if (domain->gave_up || formula_atoms(candidate) > formula_atoms(formula))
                break;
            return g_steal_pointer(&candidate);
        }
        *(formula_holds(formula, &cell) ? &on[sample.n_on++] : &off[sample.n_off++]) = cell;
    }
    return formula_copy(formula);
}
