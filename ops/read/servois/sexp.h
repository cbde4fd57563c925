/* Parses and prints S-expressions, the syntax of SMT-LIB, keeping the place of each part. */
#pragma once

#include "ops/text/source.h"

/* The deepest list that is read, so that code may recurse on lists. */
enum { SEXP_DEPTH_MAX = 1000 };

typedef enum { SEXP_LIST, SEXP_SYMBOL, SEXP_NUMBER, SEXP_STRING } SexpKind;

typedef struct {
    SexpKind kind;
    Place place;
    const char *text; /* without the bars of a symbol or the quotes of a string; "" for a list */
    GPtrArray *items; /* of Sexp *; empty but for a list */
} Sexp;

/* These live in `arena`. */

/* The one that follows offset *at, which is moved past it. */
const Sexp *sexp_read(Arena *arena, const Snippet *snippet, size_t *at, GError **error);
/* The only one in the snippet. */
const Sexp *sexp_parse(Arena *arena, const Snippet *snippet, GError **error);
/* A list of all in the snippet. */
const Sexp *sexp_parse_all(Arena *arena, const Snippet *snippet, GError **error);

static inline guint sexp_size(const Sexp *sexp) {
    return sexp->items->len;
}

static inline const Sexp *sexp_item(const Sexp *list, guint index) {
    return g_ptr_array_index(list->items, index);
}

bool sexp_is(const Sexp *sexp, const char *symbol);
/* Whether it is a list that starts with `symbol`. */
bool sexp_starts(const Sexp *sexp, const char *symbol);
/* Whether it is a list of items of these kinds: `l` a list, `s` a symbol, `n` a number, `.` any. */
bool sexp_fits(const Sexp *sexp, const char *kinds);

/* Appends `name`, between bars if it needs them. */
void sexp_write_symbol(GString *out, const char *name);
/* Appends it on one line. */
void sexp_write(GString *out, const Sexp *sexp);
