/* The two searches behind minimise, and the best formula that they have found. */
#pragma once

#include "gen_spex/learner/minimise.h"

/* Compared field by field; less is better. */
typedef struct {
    size_t atoms;
    size_t weight, indices; /* sums over the predicates that it mentions */
    bool negated;
} Cost;

typedef struct {
    Formula *formula; /* NULL until one is found */
    Cost cost;
} Best;

static inline size_t sample_weight(const LabelledCells *sample, size_t predicate) {
    return sample->weight ? sample->weight[predicate] : 0;
}

/* The same sample with `on` and `off` exchanged, if `negated`. */
LabelledCells sample_facing(const LabelledCells *sample, bool negated);

Cost cost_of(const LabelledCells *sample, const Formula *formula);
bool cost_less(Cost x, Cost y);
/* Keeps a copy of `formula`, which fits the sample, if it is better. Returns whether it is. */
bool best_offer(Best *best, const LabelledCells *sample, const Formula *formula);

/* Tries all short formulas, shortest first. True if it got to the end, so that none is better than
 * *best. A step is a nanosecond or two. The sample has cells of both kinds. */
bool search_exact(const LabelledCells *sample, size_t steps, Best *best);

/* Always finds a formula, with no literal or cube to spare. Returns every predicate that it found
 * useful on the way. */
Bits search_greedy(const LabelledCells *sample, Best *best);
