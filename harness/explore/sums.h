/* Finds out what the code does with arguments that it adds up. */
#pragma once

#include "harness/explore/code_profile.h"

/* Fills in profile->thresholds, and lets signed arguments range over their whole types if their
 * sums are not seen to overflow. Needs kind_inference_run. */
void sums_examine(CodeProfile *profile);
