/* What can be told of a file of C or C++ from its name and its text, with no compiler. */
#pragma once

#include "ops/text/source.h"

bool c_file_is_cxx(const char *path);
/* C or C++, and not a header. */
bool c_file_is_source(const char *path);
/* The name without its folders and its ending. */
const char *c_file_stem(Arena *arena, const char *path);
/* Empty if it cannot be read. */
const char *c_file_text(Arena *arena, const char *path);

/* The first group of each match of the regular expression in `text`, which need not be UTF-8. */
GPtrArray *text_matches(Arena *arena, const char *pattern, const char *text);

/* What follows each #include: a `<` or `"`, and the name. */
GPtrArray *c_file_includes(Arena *arena, const char *text);
/* The set of the functions and variables that it seems to define. #if is not followed. */
GHashTable *c_file_definitions(Arena *arena, const char *text);

/* The absolute path of the file that an item of `include` names, if that is not in angle brackets
 * and lies in `directory`; or else NULL. */
const char *included_file(Arena *arena, const char *directory, const char *item);
/* The same for each item of a list of Snippet * that has one. */
GPtrArray *included_files(Arena *arena, const char *directory, const GPtrArray *items);

/* The length of the longest folder in which both paths lie. */
size_t shared_folder_length(const char *one, const char *other);
/* If `path` is some folder followed by the relative path `name`, that folder; or else NULL. */
const char *folder_before(Arena *arena, const char *path, const char *name);
/* Whether it is, or lies below, a folder in which compilers look for the system's headers. */
bool is_system_folder(const char *folder);
/* Whether one of those folders has a header of this name. */
bool system_has_header(const char *name);
