/* Reads the flags with which a project builds its code from its compile_commands.json. */
#pragma once

#include "ops/text/source.h"

/* What to look up. The lists are of absolute paths, and either may be empty. */
typedef struct {
    const char *build_folder;
    const GPtrArray *headers, *sources;
    GPtrArray *inputs; /* if given, receives (for g_free) the path of each file that was read */
    Place place;       /* of the error if no entry goes with the code */
} CompileQuery;

typedef struct {
    const char *source; /* whose flags these are */
    /* Strings, with paths absolute; without those for output, warnings and instrumentation. */
    GPtrArray *flags;
    bool has_rival; /* the source is also compiled with other flags, and these came first */
} CompileFlags;

/* Takes the entry of one of the sources; or else of a file that is named as a header is, includes
 * one, or has one on its include path. The result lives in `arena`. */
bool compile_commands_find(Arena *arena, const CompileQuery *query, CompileFlags *found,
                           GError **error);
