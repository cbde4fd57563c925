/* Says which of the user's code a runner never ran, and which it could not see inside. */
#pragma once

#include "harness/run/runner.h"

typedef struct {
    const char *function;
    const char *file; /* relative to the description's folder if it lies below; NULL if unknown */
    unsigned line;
} CodePlace;

/* The lists are sorted, so that they do not depend on how the program was linked. An inline
 * function that nothing calls is not in the program, and is not counted. */
typedef struct {
    bool traced;             /* if not, nothing else is set */
    size_t functions;        /* of the user's sources and headers */
    GArray *unrun_functions; /* of CodePlace */
    GArray *unrun_lines;     /* of CodePlace: where a block that never ran begins, in the others */
    GPtrArray *prebuilt;     /* of strings: functions of libraries other than libc and libm */
} Coverage;

/* Of all runs so far. Lines need the program addr2line. Lives in `arena`. */
Coverage *coverage_of(Arena *arena, const Runner *runner);

/* Short sentences in `arena`, or NULL where there is nothing to say: what never ran, and what was
 * not seen inside. */
const char *coverage_unrun_note(Arena *arena, const Coverage *coverage);
const char *coverage_unseen_note(Arena *arena, const Coverage *coverage);
