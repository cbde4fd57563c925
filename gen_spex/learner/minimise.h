/* Finds a short formula that is true of some given cells and false of others. */
#pragma once

#include "gen_spex/learner/domain.h"

typedef struct {
    Bits vocabulary;      /* the predicates that may be used; hundreds are fine */
    const guint8 *weight; /* for each predicate, how unusual it is, from 0; or NULL */
    const Bits *on, *off; /* cells where it must be true, and false; elsewhere it is free */
    size_t n_on, n_off;   /* no cell is in both, as far as `vocabulary` sees */
} LabelledCells;

/* A formula that fits `labelled` with the fewest atoms that a bounded search finds, then the least
 * weight, then the earliest predicates. No literal or part of it is redundant. Repeatable. */
Formula *minimise(const LabelledCells *labelled);

/* A short formula that agrees with `formula` on every cell of the domain; at worst, a copy. */
Formula *minimise_within(Domain *domain, const Formula *formula);
