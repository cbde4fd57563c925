/* A YAML document as a tree, and taking it apart with errors that show their place.
 * Every scalar is text as written: `y`, `on`, `010` and `null` mean nothing to the tree. */
#pragma once

#include "ops/text/source.h"

/* The last two count an alias as all that it stands for. */
enum { YAML_DEPTH_MAX = 64, YAML_NODES_MAX = 500000, YAML_TEXT_MAX = 16 << 20 };

typedef enum { NODE_TEXT, NODE_LIST, NODE_MAPPING } NodeKind;

typedef struct {
    NodeKind kind;
    Place place;
    Snippet text;      /* of a NODE_TEXT */
    bool plain;        /* of a NODE_TEXT: it has no quotes, and is no `|` or `>` block */
    GPtrArray *keys;   /* of a mapping: NODE_TEXTs, all different. Empty for the other kinds. */
    GPtrArray *values; /* a mapping's values or a list's items. Empty for a NODE_TEXT. */
} Node;

/* The one document in `source`, with aliases and `<<` resolved. It lives in `arena`. An empty file,
 * a second document, a tag and a repeated key are errors. */
const Node *node_parse(Arena *arena, const Source *source, GError **error);

/* The number of entries or items; 0 for text and for NULL. */
static inline size_t node_size(const Node *node) {
    return node ? node->values->len : 0;
}

static inline const Node *node_key(const Node *mapping, size_t index) {
    return g_ptr_array_index(mapping->keys, index);
}

static inline const Node *node_value(const Node *node, size_t index) {
    return g_ptr_array_index(node->values, index);
}

/* The value under `key`, or NULL. `node` may be NULL, or of any kind. */
const Node *node_get(const Node *node, const char *key);
/* Whether nothing was written, or an unquoted `~` or `null`. */
bool node_is_empty(const Node *node);

/* In the following, `what` names the node in errors: "`args`", "an operation". */

/* Fails unless `node` is of this kind. NULL passes, and so does an empty node where a list or a
 * mapping is wanted: node_size is 0 for both. Where text is wanted, something must be written. */
bool node_expect(const Node *node, NodeKind kind, const char *what, GError **error);
/* node_expect for a mapping, all of whose keys must be among `known`, which ends in NULL. */
bool node_expect_keys(const Node *node, const char *const *known, const char *what, GError **error);
/* The value under `key`, which must be there and pass node_expect. */
const Node *node_require(const Node *mapping, const char *key, NodeKind kind, const char *what,
                         GError **error);
/* Fails if the line comment at offset `at` would swallow a line that YAML has joined to its own. */
bool node_check_comment(const Snippet *text, size_t at, GError **error);
/* Sets *code to the C or model text under `key`, and leaves it alone if there is no such key. */
bool node_get_code(const Node *mapping, const char *key, Snippet *code, GError **error);
/* Fails unless the document says `spex: 1`. */
bool node_expect_version(const Node *root, GError **error);
