/* Tries operations that take no part in exploring, to see whether they would change a verdict:
 * those that show the layout, and those that were set aside. They may crash or be unsteady. */
#pragma once

#include "harness/explore/region.h"

/* Whether some plain scripts with calls of `op` come to their end. */
bool later_calls_usable(const CodeProfile *profile, const Operation *op);

/* Whether the two orders steadily answer differently in some fresh execution of the region that
 * satisfies `condition`, once `op` is called after the two calls; and before them too, unless it
 * only shows the layout. */
bool later_calls_show_order(const ClauseRegion *region, const Expr *condition, const Operation *op);
