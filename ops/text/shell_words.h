/* Lists of paths and flags that are written on one line. */
#pragma once

#include "ops/text/source.h"

/* Splits `text` at white space, with a shell's quotes and none of its expansions, and adds each
 * word to `words` as a Snippet * that lives in `arena`. */
bool words_split(Arena *arena, const Snippet *text, GPtrArray *words, GError **error);
