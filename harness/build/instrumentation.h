/* The compiler's flags that have the code under test report what it does to harness_trace.c. */
#pragma once

#include <glib.h>

typedef enum {
    INSTRUMENT_NOTHING,
    INSTRUMENT_CODE,   /* the blocks that run, and the operands of comparisons */
    INSTRUMENT_MEMORY, /* and each load and store, which is slower */
} Instrumentation;

/* Adds the flags to `words`, a whole command for gcc or clang. Another compiler, an old one, or a
 * flag of the user's may refuse them, so a build that fails is to be tried again without. */
void instrumentation_add_flags(GPtrArray *words, Instrumentation wanted);
