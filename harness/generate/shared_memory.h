/* Finds the calls of a run that meet in memory, as two keys do that share a bucket or a bit under
 * any hash. It needs no model. */
#pragma once

#include "harness/run/trace.h"

typedef struct {
    size_t first, second; /* the indices of the calls, in order */
} Meeting;

/* `trace` is of WATCH_MEMORY. Appends a Meeting, once, for each two calls that touch the same byte
 * where one of them stores to it. A byte that more than `crowd` calls touch, such as a count or a
 * lock, does not count. They are sorted by `second`. */
void shared_memory_meetings(const Trace *trace, size_t crowd, GArray *meetings);
