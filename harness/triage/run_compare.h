/* Looks into finished runs of the real code, and finds where two of them differ. */
#pragma once

#include "harness/run/runner.h"

/* In these two, the calls of `other` count after those of `script`. */
size_t run_call_count(const Run *run);
Call run_call(const Run *run, size_t index);

/* Appends the calls in [from, to) that were made. */
void run_copy_made(const Run *run, size_t from, size_t to, Script *out);

/* Whether two calls of one operation were both refused, or both made with the same results. */
bool runs_agree_at(const Run *one, size_t index, const Run *other, size_t other_index);
/* The first index in [from, to) at which they do not agree, or `to`. */
size_t runs_agree_until(const Run *one, const Run *other, size_t from, size_t to);

/* Whether two runs of the same calls differ, in a result or in how they ended. Sets *index to the
 * first place where they do; script_length means in `destroy`. */
bool runs_differ(const Run *one, const Run *other, size_t *index);
/* The same for a run and the model's results. */
bool run_differs_from_model(const Run *run, const Script *expected, size_t *index);
