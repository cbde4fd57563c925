/* What a compiled file defines and what it needs, read from its ELF symbols and relocations. */
#pragma once

#include "ops/text/arena.h"

typedef struct {
    GHashTable *globals, *locals; /* from the name of what it defines, to its section */
    GPtrArray *strong;            /* names of the globals that no other file may define too */
    GPtrArray *undefined;         /* names */
} ObjectFile;

/* NULL unless the file holds a 64-bit ELF object. */
const ObjectFile *object_file_read(Arena *arena, const char *path);

/* One of the names in the set `wanted` that the function `name` of the first of `objects` uses, by
 * itself or through what it refers to in any of them; or NULL. This is exact for files compiled
 * with -ffunction-sections and -fdata-sections, and otherwise finds too much. */
const char *object_files_find_use(const GPtrArray *objects, const char *name, GHashTable *wanted);
