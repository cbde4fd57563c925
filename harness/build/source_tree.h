/* The files of the project around a header, less its tests, examples and benchmarks. */
#pragma once

#include "ops/text/arena.h"

/* How far a file is from the header. */
typedef enum {
    NEAR_BESIDE,  /* in its folder */
    NEAR_LIBRARY, /* below that, in ../src, or around the `include` that holds it */
    NEAR_PROJECT, /* elsewhere in its repository */
} Nearness;

typedef struct {
    const char *path, *stem; /* the path is absolute */
    Nearness nearness;
    GHashTable *definitions; /* private */
} TreeFile;

/* A list of TreeFile *, nearest first and then in the order of their names. It is empty for a
 * header of the system's, and stops short in a huge tree. `folders` receives those that were looked
 * in. */
GPtrArray *source_tree_list(Arena *arena, const char *header, GPtrArray *folders);

/* Whether it is a source whose text seems to define `symbol`. */
bool tree_file_may_define(Arena *arena, TreeFile *file, const char *symbol);

/* The folder from which `includer` would find a file of `tree` as `name`; or NULL. Of several, the
 * one that shares most of its path with `includer`. */
const char *source_tree_folder_of(Arena *arena, const GPtrArray *tree, const char *name,
                                  const char *includer);
