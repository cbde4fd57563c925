/* Writes the message for a fault found in the user's code, with the calls that led to it as C. Each
 * function that takes a GError sets an ERROR_FINDING and returns false. */
#pragma once

#include "harness/run/runner.h"

/* `run` has a fatal outcome, or a false guard that should have been true. */
bool finding_of_outcome(const Description *description, const Run *run, GError **error);
/* The same, with advice on how to forbid a call, since no model says that it is allowed. */
bool finding_without_model(const Description *description, const Run *run, GError **error);
/* `run` differs from `expected`, which has the model's results, in a result or in its outcome. */
bool finding_of_model(const Description *description, const Run *run, const Script *expected,
                      GError **error);
/* The runs are of the same calls, and differ. */
bool finding_of_difference(const Description *description, const Run *one, const Run *other,
                           GError **error);
