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

static inline bool name_has_word(const char *name, const char *const *words) {
    return name_find_word(name, words) >= 0;
}

#define WORDS(...) ((const char *const[]){__VA_ARGS__, NULL})

size_t name_word_count(const char *name);
/* Where its last word starts. */
size_t name_last_word(const char *name);

/* Whether one of `parts` stands anywhere in `name`, in any case. */
bool name_mentions(const char *name, const char *const *parts);

/* Whether the name of the parameter, or of one of its typedefs, holds one of `parts` anywhere. */
bool parameter_mentions(const Parameter *parameter, const char *const *parts);

/* Whether it is an integer that is named as a length or a capacity is. */
bool parameter_is_size(const Parameter *parameter);
/* Whether an integer of this name seems to be a place in a sequence. */
bool name_is_index(const char *name);

/* What a function seems to do, in the order in which a table lists them. */
typedef enum { PURPOSE_INSERT, PURPOSE_FIND, PURPOSE_REMOVE, PURPOSE_COUNT, PURPOSE_OTHER } Purpose;

/* Of a name less its prefix. */
Purpose name_purpose(const char *name);
/* Whether it speaks of how the object is stored, and not of what it holds. */
bool name_suggests_layout(const char *name);
/* Those of them that ask for more room or less. */
bool name_suggests_resizing(const char *name);

/* "queue" for `struct queue_s` and `queue_t`; for g_free. */
char *name_of_handle(const Handle *handle);
