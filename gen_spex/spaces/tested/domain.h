/* Describes what all the executions found have in common, as a condition. */
#pragma once

#include "gen_spex/spaces/tested/tested_rows.h"

/* For Pair.domain: short clauses that rule out combinations of flags, equalities and the predicates
 * of `condition` which the types allow, but no execution showed. */
char *tested_domain(TestedSpace *space, const Formula *condition);
