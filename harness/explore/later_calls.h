/* Tries calls that take no part in telling states apart, to see whether they would: those that show
 * the layout, and operations that were set aside. They may crash or be unsteady. */
#pragma once

#include "harness/explore/region.h"

/* Whether calls of `op` return after some plain scripts. */
bool later_calls_usable(const CodeProfile *profile, const Operation *op);

/* Whether the answers of `op` steadily show the order of the two calls, in some fresh execution of
 * the region that satisfies `condition`. */
bool later_calls_show_order(const ClauseRegion *region, const Expr *condition, const Operation *op);
