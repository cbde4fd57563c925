/* Finds the operations that leave every state as it was. Where one of two calls does, both orders
 * end in the same state, so their answers alone decide whether they commute. That is tested once
 * here, and spares every pair of such an operation nearly all its probes. */
#pragma once

#include "harness/explore/code_profile.h"

/* Fills in `pure` of profile->ops. Needs state_compare_calibrate. */
void purity_find(CodeProfile *profile);
