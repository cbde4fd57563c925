/* A second opinion on a proof, from the interpreter alone. Z3 has been known to answer `unsat`
 * wrongly, above all in nonlinear arithmetic. */
#pragma once

#include "ops/lang/description.h"

/* Whether one of a few hundred small executions, the same each time, satisfies `condition` and does
 * not commute. */
bool spot_check_refutes(const Description *description, const Operation *a, const Operation *b,
                        bool movers, const Expr *condition);
