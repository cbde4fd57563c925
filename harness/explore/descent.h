/* Follows a conflict down to the least amounts. Where the code adds amounts up, a call is as good
 * as two with half each, and one of those two conflicts as well. Chance finds the large conflicts
 * alone, and a condition would then admit the small ones. */
#pragma once

#include "harness/explore/observations.h"

/* Records the conflicts on the way down from that of `observation`. There must be no target. */
void descent_follow(Observations *observed, const Observation *observation);
