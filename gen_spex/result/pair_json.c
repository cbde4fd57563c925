#include "gen_spex/result/pair_json.h"

static json_t *row_to_json(const ExampleRow *row) {
    json_t *json = json_pack("{so so so}", "call", text_to_json(row->call), "ab",
                             text_to_json(row->ab), "ba", text_to_json(row->ba));
    object_put(json, "differs", row->differs ? json_true() : NULL);
    return json;
}

static json_t *example_to_json(const Example *example) {
    json_t *rows = json_array();
    for (guint i = 0; i < example->rows->len; i++)
        json_array_append_new(rows, row_to_json(&g_array_index(example->rows, ExampleRow, i)));
    json_t *json = json_pack("{sb}", "commutes", example->commutes);
    object_put(json, "look_alike", example->look_alike ? json_true() : NULL);
    object_put(json, "first", json_string(example->b_first ? "b" : "a"));
    object_put(json, "setup", text_to_json(example->setup ? example->setup : ""));
    object_put(json, "state", text_to_json(example->state ? example->state : ""));
    json_object_set_new(json, "rows", rows);
    return json;
}

json_t *pair_to_json(const Description *description, const Pair *pair) {
    json_t *examples = json_array();
    for (guint i = 0; i < pair->examples->len; i++)
        json_array_append_new(examples, example_to_json(g_ptr_array_index(pair->examples, i)));
    json_t *json = json_pack(
        "{so so so ss ss sI}", "a", text_to_json(description_op(description, pair->a)->name), "b",
        text_to_json(description_op(description, pair->b)->name), "condition",
        text_to_json(pair->condition), "evidence", evidence_name(pair->evidence), "precision",
        precision_name(pair->precision), "questions", (json_int_t)pair->questions);
    object_put(json, "domain", text_to_json(pair->domain));
    object_put(json, "notes", texts_to_json(pair->notes));
    object_put(json, "examples", examples);
    return json;
}

json_t *pair_to_record(const Description *description, const Pair *pair) {
    json_t *json = pair_to_json(description, pair);
    object_put(json, "asked", texts_to_json(pair->asked));
    object_put(json, "timed_out", pair->timed_out ? json_true() : NULL);
    return json;
}

static Example *read_example(Item item) {
    Example *example = example_new();
    example->commutes = item_flag(item_require(item_get(item, "commutes")));
    example->look_alike = item_flag(item_get(item, "look_alike"));
    example->b_first = item_choice(item_get(item, "first"), (const char *const[]){"a", "b", NULL});
    example->setup = g_strdup(item_text(item_get(item, "setup")));
    example->state = g_strdup(item_text(item_get(item, "state")));
    const Item rows = item_require(item_get(item, "rows"));
    for (size_t i = 0; i < item_length(rows); i++) {
        const Item row = item_at(rows, i);
        example_add_row(example, item_text(item_get(row, "call")), item_text(item_get(row, "ab")),
                        item_text(item_get(row, "ba")), item_flag(item_get(row, "differs")));
    }
    return example;
}

static size_t read_operation(const Description *description, Item item) {
    g_autoptr(GError) unknown = NULL;
    const Operation *op = description_find_op(description, item_text(item), &unknown);
    if (!op)
        fail_at(item_error(item), item.place, "%s", unknown->message);
    return op ? op->index : 0;
}

Pair *pair_from_json(const Description *description, Item item) {
    const size_t a = read_operation(description, item_get(item, "a"));
    g_autoptr(Pair) pair = pair_new(a, read_operation(description, item_get(item, "b")));
    g_free(pair->condition);
    pair->condition = g_strdup(item_text(item_get(item, "condition")));
    pair->evidence = (Evidence)item_choice(item_get(item, "evidence"), evidence_names);
    pair->precision = (Precision)item_choice(item_get(item, "precision"), precision_names);
    pair->questions = (size_t)item_number(item_get(item, "questions"), 0, G_MAXINT64);
    pair->domain = g_strdup(item_optional_text(item_get(item, "domain")));
    item_texts(item_get(item, "notes"), pair->notes);
    const Item examples = item_get(item, "examples");
    for (size_t i = 0; i < item_length(examples); i++)
        g_ptr_array_add(pair->examples, read_example(item_at(examples, i)));
    item_texts(item_get(item, "asked"), pair->asked);
    pair->timed_out = item_flag(item_get(item, "timed_out"));
    return item_failed(item) ? NULL : g_steal_pointer(&pair);
}
