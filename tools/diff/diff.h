/* What changed between two results for one structure: in meaning, not in wording. */
#pragma once

#include "tools/diff/changes.h"

/* Both results must outlive it. `timeout` is in seconds, for each pair. Fails if the views differ,
 * or if a result's invariant does not hold. */
Diff *diff_new(const Result *old, const Result *new, double timeout, GError **error);
void diff_free(Diff *diff);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(Diff, diff_free)

bool diff_has_changes(const Diff *diff);
