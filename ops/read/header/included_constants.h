/* The macros and enumerators of what a YAML description includes. */
#pragma once

#include "ops/read/input.h"

/* From each word of `texts` (strings) that is an integer constant after the includes of `code`, to
 * its value (Number *). It lives in the input's arena. NULL if those includes do not compile. */
GHashTable *included_constants(const Input *input, const Implementation *code,
                               const GPtrArray *texts, GError **error);
