/* What must be proved of a model before any of its pairs. */
#pragma once

#include "ops/smt/symbolic.h"

/* Proves the invariant, by induction over the operations, and that each `requires` can be met.
 * Sets `facts` to what else it proved on the way. Running out of time is no error. */
bool validate_model(Smt *smt, const Description *description, Facts *facts, GError **error);
