#include "ops/read/node.h"

#include <string.h>

const Node *node_get(const Node *node, const char *key) {
    for (size_t i = 0; node && i < node->keys->len; i++)
        if (g_str_equal(node_key(node, i)->text.text, key))
            return node_value(node, i);
    return NULL;
}

bool node_is_empty(const Node *node) {
    static const char *const spellings[] = {"", "~", "null", NULL};
    return node->kind == NODE_TEXT && node->plain && g_strv_contains(spellings, node->text.text);
}

/* The first visible byte of the node's line, from the node on. */
static char first_byte(const Node *node) {
    const char *start = node->place.source->text + node->place.offset;
    return start[strspn(start, " \t")];
}

static bool expect_text(const Node *node, const char *what, GError **error) {
    const char first = first_byte(node);
    if (node->kind == NODE_TEXT && (!node->plain || *node->text.text))
        return true;
    if (node->kind == NODE_TEXT && (first == '#' || first == '&'))
        return fail_at(error, node->place,
                       "%s is empty, because `%c` starts %s in YAML; put the text in quotes, or on "
                       "the lines below a `|`",
                       what, first, first == '#' ? "a comment" : "an anchor");
    if (node->kind == NODE_TEXT)
        return fail_at(error, node->place, "%s is empty; give it a value", what);
    return fail_at(error, node->place,
                   "%s must be text, but YAML reads this as a %s; put it in quotes, or on the "
                   "lines below a `|`",
                   what, node->kind == NODE_LIST ? "list" : "mapping");
}

bool node_expect(const Node *node, NodeKind kind, const char *what, GError **error) {
    if (node && kind == NODE_TEXT)
        return expect_text(node, what, error);
    if (!node || node->kind == kind || node_is_empty(node))
        return true;
    if (kind == NODE_LIST)
        return fail_at(error, node->place, "%s must be a list, such as `[one, two]`", what);
    return fail_at(error, node->place, "%s must be a mapping: write `name: value`, with %s", what,
                   node->kind == NODE_LIST ? "no `-` or `[`" : "a space after the colon");
}

static bool fail_unknown_key(const Node *key, const char *const *known, const char *what,
                             GError **error) {
    g_autoptr(Arena) arena = arena_new();
    GPtrArray *names = arena_list(arena);
    for (size_t i = 0; known[i]; i++)
        g_ptr_array_add(names, (char *)known[i]);
    g_autofree char *all = g_strjoinv(", ", (char **)known);
    return fail_at(error, key->place, "unknown key `%s` in %s%s\nThe keys there are: %s.",
                   key->text.text, what, suggest_name(arena, key->text.text, names), all);
}

bool node_expect_keys(const Node *node, const char *const *known, const char *what,
                      GError **error) {
    if (!node_expect(node, NODE_MAPPING, what, error))
        return false;
    for (size_t i = 0; i < node_size(node); i++)
        if (!g_strv_contains(known, node_key(node, i)->text.text))
            return fail_unknown_key(node_key(node, i), known, what, error);
    return true;
}

const Node *node_require(const Node *mapping, const char *key, NodeKind kind, const char *what,
                         GError **error) {
    const Node *value = node_get(mapping, key);
    g_autofree char *name = g_strdup_printf("`%s`", key);
    if (!value)
        fail_at(error, mapping->place, "%s needs %s", what, name);
    return value && node_expect(value, kind, name, error) ? value : NULL;
}

bool node_check_comment(const Snippet *text, size_t at, GError **error) {
    const size_t from = text->offsets[at],
                 to = text->offsets[at + strcspn(text->text + at, "\n") - 1];
    return !memchr(text->source->text + from, '\n', to - from) ||
           fail_at(error, snippet_place(text, at),
                   "YAML joins these lines, so this comment would hide the next one; put "
                   "the text on the lines below a `|`");
}

bool node_get_code(const Node *mapping, const char *key, Snippet *code, GError **error) {
    if (!node_get(mapping, key))
        return true;
    const Node *value = node_require(mapping, key, NODE_TEXT, "", error);
    if (!value)
        return false;
    *code = value->text;
    for (const char *at = code->text; (at = strstr(at, "//")); at += strcspn(at, "\n"))
        if (!node_check_comment(code, (size_t)(at - code->text), error))
            return false;
    return true;
}

bool node_expect_version(const Node *root, GError **error) {
    const Node *version = node_get(root, "spex");
    if (!version)
        return fail_at(error, root->place,
                       "this file has no `spex: 1`; that line gives the version of the format");
    if (!node_expect(version, NODE_TEXT, "`spex`", error))
        return false;
    return g_str_equal(version->text.text, "1") ||
           fail_at(error, version->place, "format version %s is unknown; write `spex: 1`",
                   version->text.text);
}
