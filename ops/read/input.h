/* A file that is being read, as the reader of each format is given it. A new format is a file with
 * one `Format`, and its line in the table in read.c. */
#pragma once

#include "ops/read/node.h"
#include "ops/read/read.h"

typedef struct {
    Arena *arena; /* lives as long as any description that is read from this input */
    const Source *source;
    bool wide;                  /* the file is in UTF-16 or UTF-32 */
    const char *directory;      /* absolute: what the paths in the file are relative to */
    const Node *root;           /* the document, for a format that is YAML */
    const ReadOptions *options; /* never NULL */
    GPtrArray *descriptions;    /* those read so far */
} Input;

typedef struct {
    bool is_yaml;
    bool (*claims)(const Input *input);
    /* Makes one or more descriptions with input_add_description, and checks them. */
    bool (*read)(Input *input, GError **error);
} Format;

/* An empty input with its arena. It lasts until it is released and its descriptions are freed. */
Input *input_new(void);
void input_release(Input *input);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(Input, input_release)

/* Fills in all but the `root` and `descriptions` of an input that has its arena. */
bool input_open(Input *input, const char *path, GBytes *bytes, const ReadOptions *options,
                GError **error);

/* The absolute path of `folder`, through any links if it exists. */
const char *folder_resolve(Arena *arena, const char *folder);

enum { NAME_LENGTH_MAX = 100 }; /* well within the 255 bytes of a file name */

/* A new description of the input, which owns it. Its name becomes a file name, so this fails at
 * `place` unless it is a letter or `_` followed by letters, digits, `_` and `-`, or if the input
 * has a description of that name already. */
Description *input_add_description(Input *input, const char *name, Place place, GError **error);
