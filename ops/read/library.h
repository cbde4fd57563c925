/* Adds what the command line says of a library to the descriptions that are read. */
#pragma once

#include "ops/read/input.h"

/* Adds the sources, libraries, packages and build flags of input->options->library to the
 * description's implementation, if it has one. Its own `cflags` overrule the build's. */
bool library_apply(const Input *input, Description *description, GError **error);

/* Adds `words`, which ends in NULL or is NULL, to a list of Snippet *, as if they stood at `place`.
 */
void library_add_words(Arena *arena, GPtrArray *list, Place place, const char *const *words);
/* Puts the strings `flags` before the items of `cflags`, likewise. */
void library_add_flags(Arena *arena, GPtrArray *cflags, Place place, const GPtrArray *flags);
