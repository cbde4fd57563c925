/* Finds conflicts that two random calls hardly ever have, such as those of keys that share a bit
 * under some hash. One call is moved from before a long chain of calls of the other operation to
 * after it. If that changes any answer, it conflicts with one of them, which bisection finds. */
#pragma once

#include "harness/explore/region.h"

/* Sweeps each operation at least once, and then for about `calls` calls or until a hit. */
void sweep_region(const ClauseRegion *region, guint64 calls);
