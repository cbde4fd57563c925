/* Finds the `@spex` tags in the comments of a header. This needs no compiler, so the flags that
 * tags give are known before the header is parsed. */
#pragma once

#include "ops/text/source.h"

typedef enum {
    TAG_STRUCTURE,
    TAG_STATE,
    TAG_INVARIANT,
    TAG_SOURCES,
    TAG_CFLAGS,
    TAG_LIBS,
    TAG_PKG_CONFIG,
    TAG_EQUAL,
    TAG_THREAD_SAFE,
    TAG_CREATE,
    TAG_DESTROY,
    TAG_OP,
    TAG_REQUIRES,
    TAG_GUARD,
    TAG_BYTES,
    TAG_ROLE,
} TagKind;

enum { TAGS_MAX = 10000 }; /* far above any real header; it bounds the work on a bad one */

typedef struct {
    TagKind kind;
    Place place;                     /* of its `@` */
    Snippet name;                    /* of a structure, state, role or op; an op may have none */
    Snippet body;                    /* the rest, less comment leaders; no text if there is none */
    size_t comment_from, comment_to; /* the comment that holds it */
    bool trailing;                   /* that comment opens with `<`: it follows its declaration */
} Tag;

const char *tag_word(TagKind kind);
bool tag_is_about_operation(TagKind kind);

/* The tags (Tag *) in the order of the source, living in `arena`. A tag that is mistyped, lacks a
 * part, or stands in an ordinary comment is an error. */
GPtrArray *tags_scan(Arena *arena, const Source *source, GError **error);
