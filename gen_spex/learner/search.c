#include "gen_spex/learner/search.h"

LabelledCells labels_negated(const LabelledCells *labelled, bool negated) {
    const LabelledCells turned = {labelled->vocabulary, labelled->weight, labelled->off,
                                  labelled->on,         labelled->n_off,  labelled->n_on};
    return negated ? turned : *labelled;
}

FormulaCost formula_cost(const LabelledCells *labelled, const Formula *formula) {
    FormulaCost cost = {.atoms = formula_atoms(formula), .negated = formula->negated};
    const Bits support = formula_support(formula);
    BITS_FOR_EACH (predicate, &support) {
        cost.weight += predicate_weight(labelled, predicate);
        cost.indices += predicate;
    }
    return cost;
}

bool formula_cost_less(FormulaCost x, FormulaCost y) {
    if (x.atoms != y.atoms)
        return x.atoms < y.atoms;
    if (x.weight != y.weight)
        return x.weight < y.weight;
    return x.indices != y.indices ? x.indices < y.indices : x.negated < y.negated;
}

bool best_offer(BestFormula *best, const LabelledCells *labelled, const Formula *formula) {
    const FormulaCost cost = formula_cost(labelled, formula);
    if (best->formula && !formula_cost_less(cost, best->cost))
        return false;
    formula_free(best->formula);
    *best = (BestFormula){formula_copy(formula), cost};
    return true;
}
