/* Finds the sizes at which the code begins to behave differently, by filling and draining it. */
#pragma once

#include "harness/explore/code_profile.h"

/* Fills in profile->capacities, and the generator's fillers and reach. Needs kind_inference_run. */
void capacities_find(CodeProfile *profile);
