/* What must be proved of a Servois file before any of its pairs. */
#pragma once

#include "ops/smt/symbolic.h"

/* Checks its sorts, that some state meets the precondition, and that `ensures` has an outcome
 * wherever a first or second call is allowed. Where the solver cannot tell the last, it sets
 * facts->invariant_unproved. */
bool servois_validate(Smt *smt, const Description *description, Facts *facts, GError **error);
