/* Attaches the tags of a header to its declarations, and sorts them by structure. */
#pragma once

#include "ops/read/header/handle.h"
#include "ops/read/header/tags.h"

typedef struct {
    const Tag *tag;
    const Declaration *declaration;
} Annotation;

typedef struct {
    const Tag *tag; /* its `@spex structure` */
    Handle handle;
    GPtrArray *annotations; /* of Annotation *: on its type and on its functions, in order */
} TaggedStructure;

/* Of TaggedStructure *, at least one, living in the input's arena. Tags that #if leaves out are
 * dropped. A tag on nothing, on the wrong kind of declaration, or of no structure is an error. */
GPtrArray *structures_find(const Input *input, const GPtrArray *tags, const Unit *unit,
                           GError **error);
