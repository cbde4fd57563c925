/* Reads the data structures that the `@spex` tags in a header's comments describe. */
#pragma once

#include "ops/read/input.h"

/* `tags` is of Tag *, and not empty. */
bool annotated_read(Input *input, const GPtrArray *tags, GError **error);
