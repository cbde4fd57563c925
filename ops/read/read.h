/* Reads the descriptions in a file of any supported format. */
#pragma once

#include "ops/lang/description.h"

/* What the command line says of the library behind a file. Each list ends in NULL, or is NULL. */
typedef struct {
    /* These choose among the declarations of a header with no tags. */
    const char *type;
    const char *const *only, *const *skip; /* names of C functions */
    /* These are added to the implementation of every description that is read. */
    const char *const *sources;  /* absolute */
    const char *const *libs;     /* "-lNAME" and "-LDIR" (absolute) */
    const char *const *packages; /* pkg-config's names */
    const char *build_folder;    /* absolute, and holds compile_commands.json; or NULL */
} LibraryOptions;

typedef struct {
    const char *const
        *preprocessor; /* "-IDIR" (absolute) and "-DNAME=VALUE" words, then NULL; or NULL */
    /* If given, receives (as strings for g_free) the absolute path of every other file that the
     * descriptions were made from: what a header includes, and libclang. */
    GPtrArray *inputs;
    LibraryOptions library;
    bool
        ignore_tags; /* the file is a header, whatever its name, and is read as if it had no tags */
} ReadOptions;

/* One or more checked descriptions, in an array that frees them. `options` may be NULL. */
GPtrArray *read_descriptions(const char *path, const ReadOptions *options, GError **error);
/* The same, as if the file at `path` held `bytes`. */
GPtrArray *read_bytes(const char *path, GBytes *bytes, const ReadOptions *options, GError **error);

/* The description in YAML `text`, as if it were the file at `path`. */
Description *read_yaml_text(const char *path, const char *text, GError **error);
