/* Decides how a header with no tags is driven, by trying on the code each way that its names and
 * types propose. What fails here is spex's own guess, and never a finding. */
#pragma once

#include "harness/build/build.h"

/* Builds in `folder`, as harness_build does, and stops trying after about `seconds`. Returns what
 * it decided, as text for g_free; NULL with an ERROR_INPUT if the object cannot be driven. */
char *trial_run(const Description *proposed, const BuildOptions *options, const char *folder,
                double seconds, GError **error);

/* The checked description for such a text; with NULL, for the likeliest guess, untried. `proposed`
 * must outlive it. */
Description *trial_settle(const Description *proposed, const char *text, GError **error);

/* Adds, as strings for g_free, the folders in which sources were looked for. */
void trial_add_inputs(const char *decision, GPtrArray *inputs);
