#include "gen_spex/result/document.h"

#include <string.h>

static size_t string_end(const char *text, size_t quote) {
    size_t at = quote + 1;
    while (text[at] != '"')
        at += text[at] == '\\' ? 2 : 1;
    return at + 1;
}

/* Jansson keeps no places, so this walks the valid text in step with the values parsed from it.
 * Returns where `value` ends. */
static size_t find_offsets(Document *document, json_t *value, size_t at) {
    static const char between[] = " \t\r\n,:";
    const char *text = document->source->text;
    at += strspn(text + at, between);
    g_hash_table_insert(document->offsets, value, (char *)text + at);
    if (json_is_string(value))
        return string_end(text, at);
    if (!json_is_object(value) && !json_is_array(value))
        return at + strcspn(text + at, " \t\r\n,]}");
    at++;
    for (size_t i = 0; i < json_array_size(value); i++)
        at = find_offsets(document, json_array_get(value, i), at);
    for (void *i = json_object_iter(value); i; i = json_object_iter_next(value, i)) {
        const size_t key_end = string_end(text, at + strspn(text + at, between));
        at = find_offsets(document, json_object_iter_value(i), key_end);
    }
    return at + strspn(text + at, between) + 1;
}

Document *document_wrap(Arena *arena, json_t *root) {
    Document *document = g_new(Document, 1);
    *document = (Document){arena, NULL, json_incref(root), g_hash_table_new(NULL, NULL), NULL};
    return document;
}

Document *document_parse(Arena *arena, const Source *source) {
    Document *document = document_wrap(arena, NULL);
    json_error_t fault;
    document->source = source;
    document->root = json_loadb(source->text, source->length, JSON_REJECT_DUPLICATES, &fault);
    if (document->root)
        find_offsets(document, document->root, 0);
    else
        fail_at(&document->error, (Place){source, (size_t)MAX(fault.position - 1, 0)},
                "this is not the JSON of one result: %s", fault.text);
    return document;
}

void document_free(Document *document) {
    json_decref(document->root);
    g_hash_table_unref(document->offsets);
    g_clear_error(&document->error);
    g_free(document);
}

bool document_check(const Document *document, GError **error) {
    if (document->error)
        g_propagate_error(error, g_error_copy(document->error));
    return !document->error;
}

static Item item_inside(Item parent, json_t *value, const char *name) {
    Item item = {parent.document, value, name, parent.place};
    /* Jansson has one true, one false and one null, wherever they stand. */
    const bool shared = json_is_boolean(value) || json_is_null(value);
    const char *at = shared ? NULL : g_hash_table_lookup(parent.document->offsets, value);
    if (at)
        item.place.offset = (size_t)(at - item.place.source->text);
    return item;
}

Item document_root(Document *document) {
    const Item outside = {.document = document, .place = {document->source, 0}};
    return item_inside(outside, document->root, "the result");
}

GError **item_error(Item item) {
    return item_failed(item) ? NULL : &item.document->error;
}

bool item_failed(Item item) {
    return item.document->error != NULL;
}

Item item_require(Item item) {
    if (!item.value)
        fail_at(item_error(item), item.place, "`%s` is missing here", item.name);
    return item;
}

static bool expect(Item item, bool fits, const char *wanted) {
    if (item_require(item).value && !fits)
        fail_at(item_error(item), item.place, "expected %s for `%s`", wanted, item.name);
    return fits;
}

Item item_get(Item object, const char *key) {
    expect(object, json_is_object(object.value), "an object");
    return item_inside(object, json_object_get(object.value, key), key);
}

size_t item_length(Item list) {
    if (list.value)
        expect(list, json_is_array(list.value), "a list");
    return json_array_size(list.value);
}

Item item_at(Item list, size_t index) {
    return item_inside(list, json_array_get(list.value, index), list.name);
}

const char *item_text(Item item) {
    return expect(item, json_is_string(item.value), "a string") ? json_string_value(item.value)
                                                                : "";
}

const char *item_optional_text(Item item) {
    return item.value ? item_text(item) : NULL;
}

Snippet item_snippet(Item item) {
    const Source *source = item.place.source;
    if (!item.value)
        return (Snippet){0};
    if (!source || !json_is_string(item.value))
        return snippet_at(item.document->arena, item.place, item_text(item));
    return snippet_cut(item.document->arena, source, item.place.offset + 1,
                       string_end(source->text, item.place.offset), item_text(item));
}

bool item_flag(Item item) {
    return item.value && expect(item, json_is_boolean(item.value), "true or false") &&
           json_is_true(item.value);
}

Number item_number(Item item, Number min, Number max) {
    Number number = json_integer_value(item.value);
    const bool whole = json_is_integer(item.value) ||
                       (json_is_string(item.value) && number_parse(item_text(item), &number));
    if (!expect(item, whole, "a whole number"))
        return min;
    if (number < min || number > max)
        fail_at(item_error(item), item.place, "`%s` must be from %s to %s", item.name,
                number_text(min).digits, number_text(max).digits);
    return CLAMP(number, min, max);
}

size_t item_choice(Item item, const char *const *words) {
    const char *text = item_text(item);
    for (size_t i = 0; words[i]; i++)
        if (g_str_equal(words[i], text))
            return i;
    g_autofree char *choices = g_strjoinv(", ", (char **)words);
    fail_at(item_error(item), item.place, "`%s` must be one of %s", item.name, choices);
    return 0;
}

void item_texts(Item list, GPtrArray *texts) {
    for (size_t i = 0; i < item_length(list); i++)
        g_ptr_array_add(texts, g_strdup(item_text(item_at(list, i))));
}

json_t *text_to_json(const char *text) {
    if (!text)
        return NULL;
    g_autofree char *valid = g_utf8_make_valid(text, -1);
    return json_string(valid);
}

json_t *number_to_json(Number number) {
    const Number exact = (Number)1 << 53;
    return -exact <= number && number <= exact ? json_integer((json_int_t)number)
                                               : json_string(number_text(number).digits);
}

json_t *texts_to_json(const GPtrArray *texts) {
    json_t *list = json_array();
    for (guint i = 0; i < texts->len; i++)
        json_array_append_new(list, text_to_json(g_ptr_array_index(texts, i)));
    return list;
}

void object_put(json_t *object, const char *key, json_t *value) {
    if (!value || (json_is_array(value) && json_array_size(value) == 0))
        json_decref(value);
    else
        json_object_set_new(object, key, value);
}

char *document_text(const json_t *root) {
    g_autofree char *text = json_dumps(root, JSON_INDENT(2));
    return g_strconcat(text, "\n", NULL);
}
