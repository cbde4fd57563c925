/* The part of the audit that finds the sizes at which the code changes its ways, as where a table
 * grows or a list turns into a bitmap, and tries every operation on each side of them. */
#pragma once

#include "harness/audit/script_queue.h"

enum {
    LARGE_SIZE = 1100,    /* past a table of 1,024 */
    CAPACITY_MAX = 10000, /* a greater one is filled only with more effort */
    LARGEST_SIZE = 70000, /* past a count of 16 bits */
    BEYOND = 8,           /* further calls at a capacity */
};

/* The greatest size to which an audit of this effort fills. */
static inline size_t sizes_reach(size_t effort) {
    return MIN(CAPACITY_MAX * effort, LARGEST_SIZE);
}

/* Adds to `found` (Number) the sizes that it tried. */
void sizes_try(ScriptQueue *queue, GArray *found);
