/* Reads from a harness's program where its functions and their traced blocks lie. */
#pragma once

#include "ops/text/arena.h"

typedef struct {
    const char *name;
    GArray *blocks; /* of guint64: the address to which each block's tracing call returns */
    bool exported;  /* not static */
} ProgramFunction;

typedef struct {
    guint64 origin;     /* the address from which sites are numbered; 0 if nothing is traced */
    GArray *functions;  /* of ProgramFunction */
    GPtrArray *imports; /* of strings: the functions that shared libraries provide */
} ProgramMap;

/* Lives in `arena`. It is empty if the file has no symbols, and has no blocks on a processor other
 * than x86-64 and AArch64. */
ProgramMap program_map_read(Arena *arena, const char *path);
