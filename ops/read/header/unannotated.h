/* Reads a header with no tags. */
#pragma once

#include "ops/read/input.h"

/* Adds one description that has a `proposal`, the files and flags of its implementation, and no
 * operations as yet. */
bool unannotated_read(Input *input, GError **error);
