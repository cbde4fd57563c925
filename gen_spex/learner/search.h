/* The two searches behind minimise, and the best formula that they have found. */
#pragma once

#include "gen_spex/learner/minimise.h"

/* Compared field by field; less is better. */
typedef struct {
    size_t atoms;
    size_t weight, indices; /* sums over the predicates that it mentions */
    bool negated;
} FormulaCost;

typedef struct {
    Formula *formula; /* NULL until one is found */
    FormulaCost cost;
} BestFormula;

static inline size_t predicate_weight(const LabelledCells *labelled, size_t predicate) {
    return labelled->weight ? labelled->weight[predicate] : 0;
}

/* The same cells with `on` and `off` exchanged, if `negated`. */
LabelledCells labels_negated(const LabelledCells *labelled, bool negated);

FormulaCost formula_cost(const LabelledCells *labelled, const Formula *formula);
bool formula_cost_less(FormulaCost x, FormulaCost y);
/* Keeps a copy of `formula`, which fits the cells, if it is better. Returns whether it is. */
bool best_offer(BestFormula *best, const LabelledCells *labelled, const Formula *formula);

/* Tries all short formulas, shortest first. True if it got to the end, so that none is better than
 * *best. A step is a nanosecond or two. There must be cells of both kinds. */
bool search_exact(const LabelledCells *labelled, size_t steps, BestFormula *best);

/* Always finds a formula, with no literal or cube to spare. Returns every predicate that it found
 * useful on the way. */
Bits search_greedy(const LabelledCells *labelled, BestFormula *best);
