/* Whether a ThreadSanitizer shim that was exported from the old result still serves. It can miss
 * races although every condition is unchanged. */
#pragma once

#include "tools/diff/changes.h"

/* Adds a change for each function that the old shim wraps and that is now called otherwise. */
void shim_compare_sites(Diff *diff, const Result *old, const Result *new);

/* Adds one for each thing that the old shim takes from the old model and that the new one breaks.
 * The pairs must have been compared. Fails if an invariant does not hold. */
bool shim_compare_models(Diff *diff, const Result *old, const Result *new, GError **error);
