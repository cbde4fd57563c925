/* Reading JSON that may be wrong. The first fault is kept, with its place, and later reads give
 * harmless values, so that a reader need only look at `error` before it relies on what it got. */
#pragma once

#include "ops/lang/type.h"

#include <jansson.h>

G_DEFINE_AUTOPTR_CLEANUP_FUNC(json_t, json_decref)

typedef struct {
    Arena *arena;         /* for snippets */
    const Source *source; /* NULL for JSON that spex has just made */
    json_t *root;
    GHashTable *offsets; /* of each value in `source` */
    GError *error;
} Document;

/* A value of a document, or the lack of one. */
typedef struct {
    Document *document;
    json_t *value;    /* NULL if it is not there */
    const char *name; /* its key, or that of its list */
    Place place;      /* if it is not there, that of its parent */
} Item;

/* `source` must outlive the document; a syntax error is its first fault. */
Document *document_parse(Arena *arena, const Source *source);
Document *document_wrap(Arena *arena, json_t *root);
void document_free(Document *document);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(Document, document_free)

Item document_root(Document *document);
/* False, with a copy in `error`, if there was a fault. */
bool document_check(const Document *document, GError **error);

/* Where the next fault goes: for functions that take a GError, and set none if given NULL. */
GError **item_error(Item item);
bool item_failed(Item item);

Item item_get(Item object, const char *key);
size_t item_length(Item list); /* 0 if it is not there */
Item item_at(Item list, size_t index);
/* A fault if it is not there. */
Item item_require(Item item);

/* The text lives as long as the document. */
const char *item_text(Item item);
const char *item_optional_text(Item item); /* or NULL */
Snippet item_snippet(Item item);           /* without text if it is not there */
bool item_flag(Item item);                 /* false if it is not there */
Number item_number(Item item, Number min, Number max);
/* The place of its text among `words`, which end in NULL. */
size_t item_choice(Item item, const char *const *words);
/* Appends copies, for g_free. */
void item_texts(Item list, GPtrArray *texts);

/* Writing. Numbers that a double cannot hold are strings; bytes that are not UTF-8 are replaced. */
json_t *text_to_json(const char *text);
json_t *number_to_json(Number number);
json_t *texts_to_json(const GPtrArray *texts);
/* Takes `value`; leaves the key out if that is NULL or an empty list. */
void object_put(json_t *object, const char *key, json_t *value);
/* Indented, and with a final newline. */
char *document_text(const json_t *root);
