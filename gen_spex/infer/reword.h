/* Rewrites a learned condition as the shortest equivalent formula that can be found. */
#pragma once

#include "gen_spex/infer/cells.h"

/* A formula that agrees with `formula`, which is over the cells' vocabulary, on every execution.
 * It may use any predicate of the space. No verdict is looked at, so nothing is asked. */
Formula *reword(Space *space, const Cells *cells, const Formula *formula);
