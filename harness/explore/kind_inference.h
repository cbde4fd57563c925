/* Tells from behaviour which operations only read, and what kinds of value there are. */
#pragma once

#include "harness/explore/code_profile.h"

/* Fills in profile->generator->ops, and adds the constants that results show. Stops the batches if
 * the code does not answer the same each time. */
void kind_inference_run(CodeProfile *profile);
