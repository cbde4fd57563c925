#include "gen_spex/concept/concept.h"

#include <string.h>

enum { DIGITS_MAX = 30 }; /* well within a Number */

const Expr *decimal_read(Arena *arena, const Node *node, const char *what, GError **error) {
    if (!node_expect(node, NODE_TEXT, what, error))
        return NULL;
    const char *text = node->text.text;
    if (!g_regex_match_simple("\\A[-+]?[0-9]+(\\.[0-9]+)?\\z", text, 0, 0) ||
        strlen(text) > DIGITS_MAX) {
        fail_at(error, node->place, "%s must be a number of at most %d digits, such as 12 or -0.5",
                what, DIGITS_MAX);
        return NULL;
    }
    const char *point = strchr(text, '.');
    Expr *literal = expr_literal(arena, point ? SORT_REAL : SORT_INT, 0);
    for (const char *c = text; *c; c++)
        if (g_ascii_isdigit(*c))
            literal->value = literal->value * 10 + (*text == '-' ? '0' - *c : *c - '0');
    literal->slot = point ? strlen(point + 1) : 0;
    return literal;
}

const Expr *truth_read(Arena *arena, const Node *node, const char *what, GError **error) {
    const char *text = node->kind == NODE_TEXT ? node->text.text : "";
    const bool is_true = g_ascii_strcasecmp(text, "true") == 0;
    if (is_true || g_ascii_strcasecmp(text, "false") == 0)
        return expr_literal(arena, SORT_BOOL, is_true);
    fail_at(error, node->place, "%s must be true or false", what);
    return NULL;
}

static const Expr *value_read(Arena *arena, const Type *type, const Node *node, const char *what,
                              GError **error) {
    if (type->sort == SORT_BOOL)
        return truth_read(arena, node, what, error);
    const Expr *number = decimal_read(arena, node, what, error);
    if (!number || type->sort == SORT_REAL ||
        (number->sort == SORT_INT && type_admits(type, number->value)))
        return number;
    fail_at(error, node->place, "%s must be an integer from %s to %s", what,
            number_text(type->min).digits, number_text(type->max).digits);
    return NULL;
}

Point *point_read(Arena *arena, const Concept *concept, const Node *node, GError **error) {
    const char *known[CONCEPT_VARIABLES_MAX + 1] = {0};
    memcpy(known, concept->names, sizeof concept->names);
    if (!node_expect_keys(node, known, "an example", error))
        return NULL;
    Point *point = arena_alloc(arena, Point, 1);
    point->place = node->place;
    for (size_t i = 0; i < concept->n_variables; i++) {
        const Node *value = node_require(node, known[i], NODE_TEXT, "an example", error);
        const char *what = arena_printf(arena, "`%s`", known[i]);
        point->values[i] = value ? value_read(arena, &concept->types[i], value, what, error) : NULL;
        if (!point->values[i])
            return NULL;
    }
    return point;
}

char *point_text(const Concept *concept, const Point *point, bool quote) {
    GString *text = g_string_new("{");
    for (size_t i = 0; i < concept->n_variables; i++) {
        g_string_append_printf(text, quote ? "%s\"%s\": " : "%s%s: ", i ? ", " : "",
                               concept->names[i]);
        expr_print(text, point->values[i]);
    }
    return g_string_free(g_string_append_c(text, '}'), false);
}
