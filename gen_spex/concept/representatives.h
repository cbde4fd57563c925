/* A few integers that stand for all, in a concept made of comparisons and remainders. Z3 may never
 * decide even `x % 4 == 0 && x % 100 != 0` over a wide range, but trying these values does. */
#pragma once

#include "gen_spex/concept/concept.h"

/* Ascending values (gint64) such that every cell has a point whose integers are all among them.
 * NULL if the concept has no remainder, has other arithmetic, or needs more than `limit`. */
GArray *representatives_find(const Concept *concept, size_t limit);
