#include "gen_spex/concept/concept.h"

#include "gen_spex/concept/chart.h"
#include "gen_spex/learner/formula.h"
#include "ops/lang/check.h"
#include "ops/lang/parse.h"

static const char *const shape_names[] = {"conjunction", "disjunction", "any"};

const char *concept_shape_name(ConceptShape shape) {
    return shape_names[shape];
}

static bool read_name(Concept *concept, const Node *root, GError **error) {
    const Node *name = node_require(root, "concept", NODE_TEXT, "a concept file", error);
    if (!name)
        return false;
    concept->name = name->text.text;
    concept->place = name->place;
    return g_regex_match_simple("\\A[A-Za-z_][A-Za-z0-9_ -]{0,99}\\z", concept->name, 0, 0) ||
           fail_at(error, name->place,
                   "a concept's name is a letter or `_`, then at most 99 letters, digits, spaces, "
                   "`_` and `-`");
}

static bool read_type(Type *type, const Node *node, GError **error) {
    if (!node_expect(node, NODE_TEXT, "a variable's range or type", error))
        return false;
    const char *text = node->text.text;
    const Type *named = type_named(text, true);
    if (named &&
        (named->sort == SORT_BOOL || named->sort == SORT_INT || named->sort == SORT_REAL)) {
        *type = *named;
        return true;
    }
    *type = *type_named("int", true);
    g_auto(GStrv) ends = g_strsplit(text, "..", 2);
    if (g_strv_length(ends) != 2 || !number_parse(g_strstrip(ends[0]), &type->min) ||
        !number_parse(g_strstrip(ends[1]), &type->max))
        return fail_at(error, node->place,
                       "write a range of integers such as 0..4, or int, real or bool");
    if (type->min < G_MININT64 || type->max > G_MAXINT64)
        return fail_at(error, node->place, "the ends of a range must fit in 64 bits");
    return type->min <= type->max ||
           fail_at(error, node->place, "this range is empty; write the lower end first");
}

static bool read_variables(Concept *concept, const Node *root, GError **error) {
    const Node *variables = node_require(root, "variables", NODE_MAPPING, "a concept file", error);
    if (!variables)
        return false;
    if (node_size(variables) < 1 || node_size(variables) > CONCEPT_VARIABLES_MAX)
        return fail_at(error, variables->place, "a concept has from 1 to %d variables",
                       CONCEPT_VARIABLES_MAX);
    for (size_t i = 0; i < node_size(variables); i++, concept->n_variables++) {
        const Node *name = node_key(variables, i);
        concept->names[i] = name->text.text;
        if (!parse_is_name(name->text.text))
            return fail_at(error, name->place,
                           "`%s` cannot name a variable: write a C identifier that is not a word "
                           "of the language",
                           name->text.text);
        if (!read_type(&concept->types[i], node_value(variables, i), error))
            return false;
    }
    return true;
}

static bool read_predicates(Arena *arena, Concept *concept, const Node *root, GError **error) {
    const Node *list = node_require(root, "predicates", NODE_LIST, "a concept file", error);
    if (!list)
        return false;
    if (node_size(list) < 1 || node_size(list) > PREDICATES_MAX)
        return fail_at(error, list->place, "a concept has from 1 to %d predicates", PREDICATES_MAX);
    Scope *scope = scope_new(arena);
    for (size_t i = 0; i < concept->n_variables; i++)
        scope_add_local(scope, concept->names[i], concept->types[i].sort, false);
    for (size_t i = 0; i < node_size(list); i++) {
        const Node *item = node_value(list, i);
        Expr *predicate = node_expect(item, NODE_TEXT, "a predicate", error)
                              ? check_text(scope, &item->text, SORT_BOOL, error)
                              : NULL;
        if (!predicate)
            return false;
        g_ptr_array_add(concept->predicates, predicate);
    }
    return true;
}

static bool read_shape(Concept *concept, const Node *root, GError **error) {
    const Node *shape = node_require(root, "shape", NODE_TEXT, "a concept file", error);
    if (!shape)
        return false;
    for (concept->shape = 0; concept->shape < G_N_ELEMENTS(shape_names); concept->shape++)
        if (g_str_equal(shape->text.text, shape_names[concept->shape]))
            return true;
    return fail_at(error, shape->place, "`shape` must be conjunction, disjunction or any");
}

static bool read_negations(Arena *arena, Concept *concept, const Node *root, GError **error) {
    const Node *node = node_get(root, "negations");
    const Expr *given = node ? truth_read(arena, node, "`negations`", error) : NULL;
    concept->negations = concept->shape == CONCEPT_ANY || (given && given->value);
    return !node || given;
}

static bool read_examples(Arena *arena, Concept *concept, const Node *root, bool positive,
                          GError **error) {
    const Node *list = node_get(root, positive ? "positive" : "negative");
    if (!node_expect(list, NODE_LIST, positive ? "`positive`" : "`negative`", error))
        return false;
    for (size_t i = 0; i < node_size(list); i++) {
        Point *point = (concept->is_chart ? chart_point_read
                                          : point_read)(arena, concept, node_value(list, i), error);
        if (!point)
            return false;
        point->positive = positive;
        g_ptr_array_add(concept->examples, point);
    }
    return true;
}

static bool read_vocabulary(Arena *arena, Concept *concept, const Node *root, GError **error) {
    static const char *const chart_keys[] = {"spex",     "concept",  "chart",
                                             "positive", "negative", NULL};
    static const char *const keys[] = {"spex",  "concept",  "variables", "predicates", "negations",
                                       "shape", "positive", "negative",  "chart",      NULL};
    const Node *chart = node_get(root, "chart");
    if (chart)
        return node_expect_keys(root, chart_keys, "a chart pattern", error) &&
               chart_read(arena, concept, chart, error);
    return node_expect_keys(root, keys, "a concept file", error) &&
           read_variables(concept, root, error) && read_predicates(arena, concept, root, error) &&
           read_shape(concept, root, error) && read_negations(arena, concept, root, error);
}

const Concept *concept_read(Arena *arena, const Source *source, GError **error) {
    const Node *root = node_parse(arena, source, error);
    if (!root || !node_expect(root, NODE_MAPPING, "a concept file", error) ||
        !node_expect_version(root, error))
        return NULL;
    if (node_get(root, "operations")) {
        fail_at(error, root->place,
                "this describes a data structure, not a concept; use `spex learn`");
        return NULL;
    }
    Concept *concept = arena_alloc(arena, Concept, 1);
    concept->predicates = arena_list(arena);
    concept->examples = arena_list(arena);
    const bool read = read_vocabulary(arena, concept, root, error) &&
                      read_name(concept, root, error) &&
                      read_examples(arena, concept, root, true, error) &&
                      read_examples(arena, concept, root, false, error);
    return read ? concept : NULL;
}
