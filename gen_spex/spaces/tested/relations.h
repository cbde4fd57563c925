/* Further predicates, for when the usual ones cannot tell a commuting execution from a conflict:
 * other constants, small sums and differences, remainders, bits, and comparisons between kinds. */
#pragma once

#include "gen_spex/spaces/tested/tested_rows.h"

/* How sure it is that an execution has no look-alike, and so how much may be said to admit it. */
typedef enum {
    TRUST_LITTLE, /* one comparison with a constant */
    TRUST_SOME,   /* or one other relation, against many conflicts */
    TRUST_FULL,
} Trust;

/* Adds a few predicates that tell `frame` from all the conflicts in `cube`, and put as many of the
 * other commuting executions on its side as may be. False if there are no such few. */
bool relations_add(TestedSpace *space, const Number *frame, const Cube *cube, Trust trust);
