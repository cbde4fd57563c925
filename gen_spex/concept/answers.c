#include "gen_spex/concept/answers.h"

char *answers_text(const Concept *concept, const GPtrArray *answers) {
    GString *text = g_string_new(NULL);
    g_string_printf(text, "spex: 1\nconcept: %s\nanswers:\n", concept->name);
    LIST_FOR_EACH (const Point, point, answers) {
        g_autofree char *values = point_text(concept, point, false);
        g_string_append_printf(text, "  - %s: %s\n", point->positive ? "yes" : "no", values);
    }
    return g_string_free(text, false);
}

static Point *answer_read(Arena *arena, const Concept *concept, const Node *node, GError **error) {
    if (!node_expect_keys(node, (const char *const[]){"yes", "no", NULL}, "an answer", error))
        return NULL;
    if (node_size(node) != 1) {
        fail_at(error, node->place, "an answer is either `yes: EXAMPLE` or `no: EXAMPLE`");
        return NULL;
    }
    Point *point = point_read(arena, concept, node_value(node, 0), error);
    if (point)
        point->positive = node_get(node, "yes") != NULL;
    return point;
}

bool answers_read(Arena *arena, const Concept *concept, const Source *source, GPtrArray *answers,
                  GError **error) {
    static const char *const keys[] = {"spex", "concept", "answers", NULL};
    const char *what = "a file of answers";
    const Node *root = node_parse(arena, source, error);
    if (!root || !node_expect_keys(root, keys, what, error) || !node_expect_version(root, error))
        return false;
    const Node *name = node_require(root, "concept", NODE_TEXT, what, error);
    const Node *list = name ? node_require(root, "answers", NODE_LIST, what, error) : NULL;
    if (!list)
        return false;
    if (!g_str_equal(name->text.text, concept->name))
        return fail_at(error, name->place, "these answers are about `%s`, not `%s`",
                       name->text.text, concept->name);
    for (size_t i = 0; i < node_size(list); i++) {
        Point *point = answer_read(arena, concept, node_value(list, i), error);
        if (!point)
            return false;
        g_ptr_array_add(answers, point);
    }
    return true;
}
