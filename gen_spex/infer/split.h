/* Chooses the predicates to add when a cell holds both commuting and conflicting executions. */
#pragma once

#include "gen_spex/infer/space.h"

/* Finds a few literals that hold of `commuting` and of no conflict, refining the space if it has
 * none. `vocabulary` holds the predicates that are in use already, and so cost nothing. */
bool split_find(Space *space, Sample *commuting, const Bits *vocabulary, Cube *literals);
