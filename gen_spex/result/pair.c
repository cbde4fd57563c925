#include "gen_spex/result/pair.h"

const char *const evidence_names[] = {"proved", "tested", NULL};
const char *const precision_names[] = {"exact", "conservative", "partial", NULL};

const char *evidence_name(Evidence evidence) {
    return evidence_names[evidence];
}

const char *precision_name(Precision precision) {
    return precision_names[precision];
}

static void clear_row(void *item) {
    ExampleRow *row = item;
    g_free(row->call);
    g_free(row->ab);
    g_free(row->ba);
}

Example *example_new(void) {
    Example *example = g_new0(Example, 1);
    example->rows = g_array_new(FALSE, FALSE, sizeof(ExampleRow));
    g_array_set_clear_func(example->rows, clear_row);
    return example;
}

void example_free(Example *example) {
    g_free(example->setup);
    g_free(example->state);
    g_array_unref(example->rows);
    g_free(example);
}

void example_add_row(Example *example, const char *call, const char *ab, const char *ba,
                     bool differs) {
    const ExampleRow row = {g_strdup(call), g_strdup(ab), g_strdup(ba), differs};
    g_array_append_val(example->rows, row);
}

Pair *pair_new(size_t a, size_t b) {
    Pair *pair = g_new(Pair, 1);
    *pair = (Pair){
        .a = a,
        .b = b,
        .condition = g_strdup("false"),
        .evidence = EVIDENCE_PROVED,
        .precision = PRECISION_PARTIAL,
        .notes = g_ptr_array_new_with_free_func(g_free),
        .examples = g_ptr_array_new_with_free_func((GDestroyNotify)example_free),
        .asked = g_ptr_array_new_with_free_func(g_free),
    };
    return pair;
}

void pair_free(Pair *pair) {
    g_free(pair->condition);
    g_free(pair->domain);
    g_ptr_array_unref(pair->notes);
    g_ptr_array_unref(pair->examples);
    g_ptr_array_unref(pair->asked);
    g_free(pair);
}

void pair_note(Pair *pair, const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    g_autofree char *note = g_strdup_vprintf(format, arguments);
    va_end(arguments);
    if (!g_ptr_array_find_with_equal_func(pair->notes, note, g_str_equal, NULL))
        g_ptr_array_add(pair->notes, g_steal_pointer(&note));
}

PairIndex pair_index(size_t a, size_t b, bool ordered) {
    return ordered || a <= b ? (PairIndex){a, b} : (PairIndex){b, a};
}

bool pair_index_find(const Description *description, const char *a, const char *b, bool ordered,
                     PairIndex *pair, GError **error) {
    const Operation *one = description_find_op(description, a, error);
    const Operation *other = one ? description_find_op(description, b, error) : NULL;
    if (other)
        *pair = pair_index(one->index, other->index, ordered);
    return other != NULL;
}

bool pair_index_parse(const Description *description, const char *text, bool ordered,
                      PairIndex *pair, GError **error) {
    g_auto(GStrv) names = g_strsplit(text, ",", -1);
    if (g_strv_length(names) != 2)
        return fail_at(error, (Place){0}, "a pair is two operations, as in `add,remove`, not `%s`",
                       text);
    return pair_index_find(description, g_strstrip(names[0]), g_strstrip(names[1]), ordered, pair,
                           error);
}
