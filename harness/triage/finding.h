/* Words a finding, with the calls that led to it as C. Each of these that takes a GError sets an
 * ERROR_FINDING and returns false. */
#pragma once

#include "harness/run/runner.h"

/* "set_add(self, 5)"; or "add(5)" where the arguments cannot be written into the snippet. */
void finding_print_call(GString *out, const Call *call);

/* Where two runs of the same calls first differ, in a result or in how they ended; an index of
 * script_length means in `destroy`. False if they do not differ. */
bool finding_difference(const Run *one, const Run *other, size_t *index);
/* The same for a run and the model's results. */
bool finding_departure(const Run *run, const Script *expected, size_t *index);

/* `run` has a fatal outcome, or a false guard that should have been true. */
bool finding_of_outcome(const Description *description, const Run *run, GError **error);
/* `run` differs from `expected`, which has the model's results, in a result or in its outcome. */
bool finding_of_model(const Description *description, const Run *run, const Script *expected,
                      GError **error);
/* The runs are of the same calls, and differ. */
bool finding_of_twins(const Description *description, const Run *one, const Run *other,
                      GError **error);
