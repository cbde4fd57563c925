/* Tells from the code's answers which operations only read, and what kinds of value there are. */
#pragma once

#include "harness/explore/code_profile.h"

/* Fills in the generator's `ops` and the profile's `uses`, and adds the constants that results
 * show. Stops the runner if the code does not answer the same each time. */
void kind_inference_run(CodeProfile *profile);
