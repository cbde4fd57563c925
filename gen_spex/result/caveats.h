/* Puts into sentences what a description's reader assumed, left out or set aside. */
#pragma once

#include "ops/lang/description.h"

typedef enum {
    CAVEATS_BRIEF, /* a few lines, which count what they do not name */
    CAVEATS_FULL,
} CaveatDetail;

/* Of strings, in `arena`: the assumptions; the functions that were left out, a sentence for each
 * reason; and those that show the layout. */
GPtrArray *caveats_of(Arena *arena, const Description *description, CaveatDetail detail);

/* "a, b and c" for `names` (strings); beyond `max` of them, "a, b and 5 more". */
const char *caveats_list(Arena *arena, const GPtrArray *names, size_t max);

/* Names that share a sentence. */
typedef struct {
    const char *text;
    GPtrArray *names; /* of strings */
} NameGroup;

/* Adds `name` to the NameGroup of `text` in `groups`, which is appended if it is not there. */
void caveats_group(Arena *arena, GPtrArray *groups, const char *text, const char *name);
