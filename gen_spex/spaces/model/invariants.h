/* Invariants that spex finds by itself. */
#pragma once

#include "ops/smt/pair.h"

/* Sets facts->inferred, which is empty, to those of `guesses` (Expr *) that together every call
 * keeps, less those that say nothing new. They must hold of a new object. */
void invariants_infer(Smt *smt, const Description *description, const GPtrArray *guesses,
                      Facts *facts);
