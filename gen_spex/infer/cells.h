/* The predicates in use for a pair, and the truth assignments to them that executions have. */
#pragma once

#include "gen_spex/infer/space.h"

enum { CELLS_MAX = 4096 }; /* each costs a check for every predicate that is added */

typedef struct {
    Bits vocabulary;
    GArray *all; /* of Bits: every cell, and any that the solver could not rule out */
} Cells;

/* The empty vocabulary, which has one cell. Lives in the space's arena. */
Cells cells_start(Space *space);

/* Adds the predicates one by one; false if it ran out of time or room before the last. */
bool cells_extend(Cells *cells, Space *space, const Bits *predicates);

bool cells_contain(const Cells *cells, const Bits *cell);
