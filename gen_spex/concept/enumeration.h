/* The cells of a concept with small ranges, found by trying every point. This needs no solver, and
 * so is as quick with remainders and products as with anything else. */
#pragma once

#include "gen_spex/concept/concept.h"
#include "gen_spex/learner/domain.h"

typedef struct Enumeration Enumeration;

/* NULL if there are too many points or cells. Lives in `arena`. */
Enumeration *enumeration_new(Arena *arena, const Concept *concept);

Domain *enumeration_domain(const Enumeration *enumeration);

/* The point of the cell that has the smallest and roundest values. */
Point *enumeration_point(const Enumeration *enumeration, const Bits *cell);
