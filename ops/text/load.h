/* The one place where a text file is read and decoded. */
#pragma once

#include "ops/text/source.h"

enum { FILE_BYTES_MAX = 64 << 20 };

/* The bytes of the file or pipe at `path`. Folders, and files over the limit, are errors. */
GBytes *bytes_load(const char *path, GError **error);

/* Whether the bytes are UTF-16 or UTF-32, with a byte-order mark or without. */
bool bytes_are_wide(GBytes *bytes);

/* Decodes UTF-8, UTF-16 or UTF-32, drops a byte-order mark, and ends every line in \n. A byte that
 * is not UTF-8 is read as Latin-1, and a no-break space as a space. A NUL is an error. */
const Source *source_decode(Arena *arena, const char *path, GBytes *bytes, GError **error);

/* bytes_load, then source_decode. */
const Source *source_load(Arena *arena, const char *path, GError **error);
