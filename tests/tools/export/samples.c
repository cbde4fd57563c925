#include "tests/tools/export/samples.h"

#include "ops/read/read.h"
#include "tools/export/export.h"

#include <glob.h>

Result *samples_read(const char *path) {
    g_autoptr(GError) error = NULL;
    Result *result = result_read(path, &error);
    cr_assert(result, "%s", error ? error->message : "");
    return result;
}

GPtrArray *samples_bundled(void) {
    GPtrArray *results = g_ptr_array_new_with_free_func((GDestroyNotify)result_free);
    glob_t found;
    cr_assert_eq(glob(SPEX_SOURCE_DIR "/results/*.json", 0, NULL, &found), 0);
    for (size_t i = 0; i < found.gl_pathc; i++)
        g_ptr_array_add(results, samples_read(found.gl_pathv[i]));
    globfree(&found);
    return results;
}

#define pick(random, ...) pick_from(random, (const char *const[]){__VA_ARGS__, NULL})

static const char *pick_from(GRand *random, const char *const *choices) {
    return choices[g_rand_int_range(random, 0, (gint32)g_strv_length((char **)choices))];
}

typedef struct {
    GRand *random;
    GString *out;
    const Operation *ops[2];
    View view;
    bool has_bits;
} Writer;

static void write_leaf(const Writer *writer, Sort sort) {
    for (int attempt = 0; attempt < 6; attempt++) {
        const int side = g_rand_int_range(writer->random, 0, 2);
        const Operation *op = writer->ops[side];
        const size_t i = (size_t)g_rand_int_range(writer->random, 0, (gint32)op->n_fields + 1);
        if (i < op->n_fields && op->fields[i].type->sort == sort &&
            view_sees_field(writer->view, op, i)) {
            g_string_append_printf(writer->out, "%c.%s", "ab"[side], op -> fields[i].name);
            return;
        }
    }
    g_string_append(writer->out, sort == SORT_BOOL ? pick(writer->random, "true", "false")
                                 : sort != SORT_INT
                                     ? "null"
                                     : pick(writer->random, "0", "1", "(-1)", "2", "least", "huge",
                                            "(-huge)", "18446744073709551615", "4294967296"));
}

/* In a form, I, B, S and P stand for expressions of the four sorts. */
static const char *choose_form(const Writer *writer, char sort) {
    GRand *random = writer->random;
    const bool reads = writer->view == VIEW_STATE && g_rand_boolean(random);
    if (sort == 'I' && !reads && writer->has_bits && g_rand_boolean(random))
        return pick(random, "(I & I)", "(I | I)", "(I ^ I)", "(~I)", "(I << I)", "(I >> I)",
                    "((uint8_t)I)", "((int64_t)I)");
    if (sort == 'I')
        return reads ? pick(random, "new", "sizes[I]", "line[I]", "line.size()", "copies.count(I)",
                            "copies.min()", "sizes.max()", "line.back()")
                     : pick(random, "(I + I)", "(I - I)", "(I * I)", "(I / I)", "(I % I)", "(-I)",
                            "(B ? I : I)");
    if (sort == 'B')
        return reads ? pick(random, "(I in copies)", "(I in line)", "(S in names)")
                     : pick(random, "(B && B)", "(B || B)", "(!B)", "(B == B)", "(I < I)",
                            "(I <= I)", "(I > I)", "(I >= I)", "(I == I)", "(I != I)", "(S == S)",
                            "(S != S)", "(P != P)", "(B ? B : B)");
    return sort == 'S' ? "(B ? S : S)" : reads ? "names[S]" : "(B ? P : P)";
}

static void write_form(const Writer *writer, const char *form, int depth) {
    for (; *form; form++)
        if (!strchr("IBSP", *form))
            g_string_append_c(writer->out, *form);
        else if (depth > 0 && (*form == 'B' || g_rand_boolean(writer->random)))
            write_form(writer, choose_form(writer, *form), depth - 1);
        else
            write_leaf(writer, *form == 'I'   ? SORT_INT
                               : *form == 'B' ? SORT_BOOL
                               : *form == 'S' ? SORT_STRING
                                              : SORT_POINTER);
}

static Result *random_result(GRand *random, View view, bool has_bits) {
    g_autoptr(GError) error = NULL;
    g_autofree char *text = NULL;
    cr_assert(g_file_get_contents(SAMPLES_DATA "/awkward.yaml", &text, NULL, NULL));
    Description *description = read_yaml_text("awkward.yaml", text, &error);
    cr_assert(description, "%s", error ? error->message : "");
    Result *result = result_new(description, view);
    arena_own(result->arena, description, (GDestroyNotify)description_free);
    for (size_t a = 0; a < description->operations->len; a++)
        for (size_t b = a; b < description->operations->len; b++) {
            const Writer writer = {random,
                                   g_string_new(NULL),
                                   {description_op(description, a), description_op(description, b)},
                                   view,
                                   has_bits};
            write_form(&writer, pick(random, "B", "B == (I < I)", "(I != I) || B"), 3);
            Pair *pair = pair_new(a, b);
            g_free(pair->condition);
            pair->condition = g_string_free(writer.out, FALSE);
            cr_assert(result_add_pair(result, pair, &error), "%s", error ? error->message : "");
        }
    return result;
}

#define NAME(name) #name,

const char *samples_export(Scratch *scratch, const Result *result, const char *format,
                           const char *file) {
    static const char *const formats[] = {EXPORT_FORMATS(NAME)};
    size_t place = 0;
    while (!g_str_equal(formats[place], format))
        place++;
    g_autoptr(GError) error = NULL;
    g_autoptr(Export) export = export_new(result, place, (ExportOptions){0}, &error);
    cr_assert(export, "%s", error ? error->message : "");
    if (export->link_flags)
        scratch_write(scratch, "flags", export->link_flags);
    return scratch_read(scratch, scratch_write(scratch, file, export->out->str));
}

Number samples_value(GRand *random, const Type *type, bool extreme) {
    const bool at_limit = extreme && type->sort == SORT_INT && g_rand_boolean(random);
    for (;;) {
        const Number small = g_rand_int_range(random, extreme ? -1 : 0, 3);
        const Number value = !at_limit                ? small
                             : g_rand_boolean(random) ? type->max - small
                                                      : type->min + small;
        if (type_admits(type, value))
            return value;
    }
}

Call samples_step(GRand *random, State *state, bool extreme) {
    const Description *description = state->description;
    for (;;) {
        const gint32 index = g_rand_int_range(random, 0, (gint32)description->operations->len);
        Call call = {.op = description_op(description, (size_t)index)};
        for (size_t i = 0; i < call.op->n_args; i++)
            call.values[i] = samples_value(random, call.op->fields[i].type, extreme);
        if (interpret_call(state, &call) != STEP_FORBIDDEN)
            return call;
    }
}

const char *samples_clang(void) {
    g_autofree char *path = g_find_program_in_path("clang");
    if (!path)
        cr_skip_test("clang is not installed");
    return "clang";
}

void samples_add_pair(Result *result, size_t a, size_t b, const char *condition) {
    g_autoptr(GError) error = NULL;
    Pair *pair = pair_new(a, b);
    g_free(pair->condition);
    pair->condition = g_strdup(condition);
    cr_assert(result_add_pair(result, pair, &error), "%s", error ? error->message : "");
}

Result *samples_random(GRand *random, View view) {
    return random_result(random, view, true);
}

Result *samples_random_arithmetic(GRand *random, View view) {
    return random_result(random, view, false);
}
