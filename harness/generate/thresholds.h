/* Finds the sizes at which the code changes its ways, from the trace of a fill. It needs no model.
 */
#pragma once

#include "harness/run/trace.h"

/* `trace` is of WATCH_RUN. Appends, in order, the index (size_t) of each call that reached a site
 * first, or did far more work than the few before it, as a call that grows a table does. */
void thresholds_passed(const Trace *trace, GArray *indices);

/* `trace` is of WATCH_CALL, and ends with THRESHOLD_ROUNDS rounds of the same `period` operations.
 * For each comparison whose sides close in on each other steadily, this adds to `rounds` (Number)
 * how many more it takes for them to meet. */
enum { THRESHOLD_ROUNDS = 3 };
void thresholds_ahead(const Trace *trace, size_t period, GArray *rounds);
