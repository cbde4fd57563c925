/* Turns what a compiler or linker printed into an error at a place that the user wrote. */
#pragma once

#include "harness/build/glue.h"

/* `origins` are those of the glue that was compiled. Returns false. */
bool diagnose_build(const Description *description, const GPtrArray *origins, const char *messages,
                    GError **error);

/* Puts the cause of each error in an operation's C at its index in `failures`. Returns false if
 * that blames no further operation, or if the first error is elsewhere. */
bool diagnose_operations(Arena *arena, const GPtrArray *origins, const char *messages,
                         const char **failures);

/* The symbols that a linker says are undefined, each once. */
GPtrArray *diagnose_undefined(Arena *arena, const char *messages);
