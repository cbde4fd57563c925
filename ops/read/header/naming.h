/* Splits the names of C functions into prefixes and words, in snake_case or camelCase. */
#pragma once

#include "ops/read/header/handle.h"

/* The name of `function` less its prefix: `structure` (which may be NULL), the handle's name, or
 * else what all of `family` (of Declaration *, or NULL) start with. It points into function->name.
 */
const char *name_without_prefix(const Declaration *function, const char *structure,
                                const Handle *handle, const GPtrArray *family);

/* The first of `words`, which ends in NULL, that is a word of `name`: its index, or -1. */
int name_find_word(const char *name, const char *const *words);

/* "queue" for `struct queue_s` and `queue_t`; for g_free. */
char *name_of_handle(const Handle *handle);
