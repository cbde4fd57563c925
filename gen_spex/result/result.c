#include "gen_spex/result/result.h"

#include "gen_spex/result/caveats.h"
#include "gen_spex/result/description_json.h"
#include "gen_spex/result/pair_json.h"
#include "ops/text/load.h"

Result *result_new(const Description *description, View view) {
    Result *result = g_new(Result, 1);
    *result = (Result){
        .arena = arena_new(),
        .description = description,
        .view = view,
        .has_caveats = true,
        .notes = g_ptr_array_new_with_free_func(g_free),
        .bounds = g_ptr_array_new_with_free_func(g_free),
        .pairs = g_ptr_array_new_with_free_func((GDestroyNotify)pair_free),
    };
    return result;
}

void result_free(Result *result) {
    json_decref(result->coverage);
    json_decref(result->inferred);
    g_ptr_array_unref(result->pairs);
    g_ptr_array_unref(result->bounds);
    g_ptr_array_unref(result->notes);
    arena_free(result->arena);
    g_free(result);
}

void result_take_coverage(Result *result, const json_t *object) {
    json_t *coverage = json_object_get(object, "coverage");
    if (coverage && !result->coverage)
        result->coverage = json_incref(coverage);
}

const char *result_never_run(const Result *result) {
    return result->model_free ? NULL
                              : json_string_value(json_object_get(result->coverage, "summary"));
}

/* The index of the first pair that does not come before a/b. */
static guint place_of_pair(const Result *result, size_t a, size_t b) {
    guint low = 0, high = result->pairs->len;
    while (low < high) {
        const guint middle = (low + high) / 2;
        const Pair *pair = g_ptr_array_index(result->pairs, middle);
        if (pair->a < a || (pair->a == a && pair->b < b))
            low = middle + 1;
        else
            high = middle;
    }
    return low;
}

const Pair *result_find_pair(const Result *result, size_t a, size_t b) {
    const guint place = place_of_pair(result, a, b);
    const Pair *pair = place < result->pairs->len ? g_ptr_array_index(result->pairs, place) : NULL;
    return pair && pair->a == a && pair->b == b ? pair : NULL;
}

const Expr *result_condition(Arena *arena, const Result *result, size_t a, size_t b) {
    const Pair *pair = result_find_pair(result, a, b);
    return pair ? pair->condition_tree : expr_literal(arena, SORT_BOOL, false);
}

static bool parse_tree(Result *result, const Pair *pair, View view, const Snippet *text,
                       const Expr **tree, GError **error) {
    const Description *description = result->description;
    if (!text->text || description->relational)
        return true;
    *tree = condition_parse(result->arena, description, description_op(description, pair->a),
                            description_op(description, pair->b), view, text, error);
    return *tree != NULL;
}

static bool insert_pair(Result *result, Pair *pair, const Snippet *condition, const Snippet *domain,
                        GError **error) {
    const bool repeated = result_find_pair(result, pair->a, pair->b);
    g_ptr_array_insert(result->pairs, (int)place_of_pair(result, pair->a, pair->b), pair);
    if (pair->a > pair->b && !result->movers)
        return fail_at(error, snippet_place(condition, 0),
                       "`a` comes after `b` among the operations");
    if (repeated)
        return fail_at(error, snippet_place(condition, 0), "this pair is listed twice");
    return parse_tree(result, pair, result->view, condition, &pair->condition_tree, error) &&
           parse_tree(result, pair, VIEW_CALLS, domain, &pair->domain_tree, error);
}

bool result_add_pair(Result *result, Pair *pair, GError **error) {
    const Snippet condition = snippet_whole(result->arena, "the condition", pair->condition);
    const Snippet domain =
        pair->domain ? snippet_whole(result->arena, "the domain", pair->domain) : (Snippet){0};
    return insert_pair(result, pair, &condition, &domain, error);
}

const char *result_implementation(const Result *result) {
    return result->audited ? "audited" : "none";
}

bool result_is_partial(const Result *result) {
    for (guint i = 0; i < result->pairs->len; i++)
        if (((const Pair *)g_ptr_array_index(result->pairs, i))->precision == PRECISION_PARTIAL)
            return true;
    return false;
}

bool result_timed_out(const Result *result) {
    for (guint i = 0; i < result->pairs->len; i++)
        if (((const Pair *)g_ptr_array_index(result->pairs, i))->timed_out)
            return true;
    return false;
}

bool result_always_moves(const Result *result, size_t op, bool right) {
    for (size_t other = 0; other < result->description->operations->len; other++) {
        const Pair *pair = result_find_pair(result, right ? op : other, right ? other : op);
        if (!pair || !g_str_equal(pair->condition, "true"))
            return false;
    }
    return true;
}

GPtrArray *result_outright_movers(Arena *arena, const Result *result) {
    static const struct {
        const char *name;
        bool right, left;
    } kinds[] = {
        {"both movers", true, true}, {"right movers", true, false}, {"left movers", false, true}};
    GPtrArray *sentences = arena_list(arena);
    for (size_t i = 0; result->movers && i < G_N_ELEMENTS(kinds); i++) {
        GPtrArray *names = arena_list(arena);
        LIST_FOR_EACH (const Operation, op, result->description->operations)
            if (result_always_moves(result, op->index, true) == kinds[i].right &&
                result_always_moves(result, op->index, false) == kinds[i].left)
                g_ptr_array_add(names, (char *)op->name);
        if (names->len > 0)
            g_ptr_array_add(sentences, arena_printf(arena, "%s: %s", kinds[i].name,
                                                    caveats_list(arena, names, names->len)));
    }
    if (result->movers && sentences->len == 0)
        g_ptr_array_add(sentences, "no operation is known to move past every other in all cases");
    return sentences;
}

const char *result_heading(const Result *result) {
    return result->movers ? "a moves right of b when" : "commute when";
}

char *result_file_name(const char *name, View view, bool movers) {
    return g_strconcat(name, view == VIEW_CALLS ? "" : ".",
                       view == VIEW_CALLS ? "" : view_name(view), movers ? ".movers" : "", ".json",
                       NULL);
}

static json_t *movers_to_json(const Result *result, bool right) {
    json_t *names = json_array();
    LIST_FOR_EACH (const Operation, op, result->description->operations)
        if (result_always_moves(result, op->index, right))
            json_array_append_new(names, text_to_json(op->name));
    return names;
}

json_t *result_to_json(const Result *result) {
    const Description *description = result->description;
    json_t *json =
        json_pack("{si ss ss ss ss}", "spex", RESULT_FORMAT, "name", description->name, "view",
                  view_name(result->view), "implementation", result_implementation(result),
                  "atomicity", result->atomicity_tested ? "tested" : "assumed");
    if (result->movers)
        object_put(json, "movers",
                   json_pack("{so so}", "right", movers_to_json(result, true), "left",
                             movers_to_json(result, false)));
    object_put(json, "notes", texts_to_json(result->notes));
    object_put(json, "bounds", texts_to_json(result->bounds));
    object_put(json, "coverage", json_incref(result->coverage));
    object_put(json, "inferred", json_incref(result->inferred));
    json_t *pairs = json_array();
    for (guint i = 0; i < result->pairs->len; i++)
        json_array_append_new(pairs,
                              pair_to_json(description, g_ptr_array_index(result->pairs, i)));
    json_object_set_new(json, "pairs", pairs);
    object_put(json, "description",
               description_to_json(description,
                                   PART_C | PART_CAVEATS | (result->model_free ? 0 : PART_MODEL)));
    return json;
}

char *result_text(const Result *result) {
    g_autoptr(json_t) json = result_to_json(result);
    return document_text(json);
}

static void check_format(Item root) {
    if (!json_object_get(root.value, "spex"))
        fail_at(item_error(root), root.place,
                "this is not a result; `spex learn FILE -o DIR` writes one");
    const Item format = item_get(root, "spex");
    const Number number = item_number(format, 1, G_MAXINT);
    if (number > RESULT_FORMAT)
        fail_at(item_error(root), format.place,
                "this result has format %s, and this spex reads format %d; use a newer spex",
                number_text(number).digits, RESULT_FORMAT);
}

static void read_pairs(Result *result, Item list) {
    for (size_t i = 0; i < item_length(list) && !item_failed(list); i++) {
        const Item item = item_at(list, i);
        const Snippet condition = item_snippet(item_get(item, "condition"));
        const Snippet domain = item_snippet(item_get(item, "domain"));
        Pair *pair = pair_from_json(result->description, item);
        if (pair)
            insert_pair(result, pair, &condition, &domain, item_error(item));
    }
}

static bool read_document(Result *result, Document *document, GError **error) {
    const Item root = document_root(document);
    check_format(root);
    const char *const views[] = {view_name(VIEW_CALLS), view_name(VIEW_ARGS), view_name(VIEW_STATE),
                                 NULL};
    result->view = (View)item_choice(item_get(root, "view"), views);
    result->audited = item_choice(item_get(root, "implementation"),
                                  (const char *const[]){"none", "audited", NULL});
    result->movers = item_get(root, "movers").value != NULL;
    const Item atomicity = item_get(root, "atomicity");
    result->has_caveats = atomicity.value != NULL;
    result->atomicity_tested =
        atomicity.value && item_choice(atomicity, (const char *const[]){"assumed", "tested", NULL});
    item_texts(item_get(root, "notes"), result->notes);
    item_texts(item_get(root, "bounds"), result->bounds);
    result_take_coverage(result, root.value);
    result->inferred = json_incref(json_object_get(root.value, "inferred"));
    result->description =
        description_from_json(item_get(root, "name"), item_get(root, "description"));
    if (result->description) {
        result->model_free = !result->description->has_model && !result->description->relational;
        read_pairs(result, item_require(item_get(root, "pairs")));
    }
    return document_check(document, error);
}

Result *result_from_json(json_t *json, GError **error) {
    g_autoptr(Result) result = result_new(NULL, VIEW_CALLS);
    g_autoptr(Document) document = document_wrap(result->arena, json);
    return read_document(result, document, error) ? g_steal_pointer(&result) : NULL;
}

Result *result_read(const char *path, GError **error) {
    g_autoptr(Result) result = result_new(NULL, VIEW_CALLS);
    const Source *source = source_load(result->arena, path, error);
    if (!source)
        return NULL;
    g_autoptr(Document) document = document_parse(result->arena, source);
    return read_document(result, document, error) ? g_steal_pointer(&result) : NULL;
}
