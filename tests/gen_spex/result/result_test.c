#include "gen_spex/result/result.h"
#include "gen_spex/result/table.h"
#include "ops/read/read.h"
#include "tests/support/project.h"

static const char header[] =
    "#include <stdbool.h>\n#include <stdint.h>\n"
    "#define LIMIT 18446744073709551615u\n"
    "typedef enum { LOW = -1, HIGH = 4 } Level;\n"
    "/** @spex structure shelf\n"
    " *  @spex state items: map<string, uint64_t>\n"
    " *  @spex state level: int = HIGH\n"
    " *  @spex invariant level >= LOW */\n"
    "typedef struct shelf shelf;\n"
    "/** @spex create (16) */ shelf *shelf_new(int slots);\n"
    "/** @spex op put\n"
    " *    if (v == LIMIT) { return false; } else if (at == LOW) was = items[k]; // a comment\n"
    " *    items[k] = v; return true;\n"
    " *  @spex requires v != 0 && level > 0 */\n"
    "bool shelf_put(shelf *s, const char *k, uint64_t v, Level at, uint64_t *was);\n";

static Pair *pair_with_everything(void) {
    Pair *pair = pair_new(0, 0);
    g_free(pair->condition);
    pair->condition = g_strdup("a.k != b.k || a.at == LOW");
    pair->domain = g_strdup("a.v != 0");
    pair_note(pair, "a \"note\" \xE4");
    Example *example = example_new();
    example->look_alike = example->b_first = true;
    example->setup = g_strdup("put(\"s1\", 1, LOW)");
    example_add_row(example, "a: put()", "true", "not allowed", true);
    g_ptr_array_add(pair->examples, example);
    return pair;
}

/* Writes shelf.json and returns its text. */
static const char *write_result(Scratch *scratch) {
    g_autoptr(GError) error = NULL;
    g_autoptr(GPtrArray) descriptions =
        read_descriptions(scratch_write(scratch, "shelf.h", header), NULL, &error);
    cr_assert(descriptions, "%s", error ? error->message : "");
    g_autoptr(Result) result = result_new(g_ptr_array_index(descriptions, 0), VIEW_CALLS);
    cr_assert(result_add_pair(result, pair_with_everything(), NULL));
    g_autofree char *text = result_text(result);
    return scratch_read(scratch, scratch_write(scratch, "shelf.json", text));
}

static Result *read_back(Scratch *scratch) {
    g_autoptr(GError) error = NULL;
    Result *result = result_read(scratch_path(scratch, "shelf.json"), &error);
    cr_assert(result, "%s", error ? error->message : "");
    return result;
}

Test(result, rebuilds_its_description_from_the_file_alone) {
    g_autoptr(Scratch) scratch = scratch_new();
    const char *text = write_result(scratch);
    g_autoptr(Result) result = read_back(scratch);
    g_autofree char *again = result_text(result);
    cr_expect_str_eq(again, text);
    cr_expect_null(strstr(text, scratch->path));

    const Operation *put = description_op(result->description, 0);
    cr_expect(result->description->has_model && result->description->invariant && put->mutates);
    cr_expect_eq(description_variable(result->description, 1)->initial, 4);
    cr_expect(type_admits(put->fields[2].type, -1) && !type_admits(put->fields[2].type, 0));
    cr_expect_str_eq(put->fields[4].name, "was");
    cr_expect_str_eq(put->prototype.name, "shelf_put");
    cr_expect_str_eq(g_ptr_array_index(put->prototype.parameter_values, 4), "&was");
    cr_expect_eq(result_find_pair(result, 0, 0)->condition_tree->kind, EXPR_OR);
    expect_within(text, "\"18446744073709551615\"");
}

Test(result, a_model_free_one_leaves_out_the_model_that_was_not_checked) {
    g_autoptr(Scratch) scratch = scratch_new();
    write_result(scratch);
    g_autoptr(Result) result = read_back(scratch);
    result->model_free = true;
    g_autoptr(json_t) json = result_to_json(result);
    g_autoptr(Result) bare = result_from_json(json, NULL);
    cr_assert(bare && bare->model_free);
    cr_expect_eq(bare->description->variables->len, 0);
}

Test(result, is_read_as_windows_saves_it) {
    g_autoptr(Scratch) scratch = scratch_new();
    const char *text = write_result(scratch);
    expect_exit(0, project_shell(scratch, "sed 's/$/\\r/' shelf.json | iconv -f utf-8 -t utf-16 >w;"
                                          "mv w shelf.json"));
    g_autoptr(Result) result = read_back(scratch);
    g_autofree char *again = result_text(result);
    cr_expect_str_eq(again, text);
}

Test(result, a_fault_is_shown_at_its_line) {
    static const char *const cases[][3] = {
        {"\"spex\": 1", "\"spex\": 2", "use a newer spex"},
        {"\"view\": \"calls\"", "\"view\": \"calls\", \"view\": 1", "duplicate"},
        {"\"view\": \"calls\"", "\"view\": \"all\"", "one of calls, args, state"},
        {"\"name\": \"shelf\"", "\"name\": \"../shelf\"", "a name is"},
        {"\"b\": \"put\"", "\"b\": \"pot\"", "pot"},
        {"a.k != b.k", "a.k != b.key", "b.key"},
        {"\"questions\": 0", "\"questions\": []", "a whole number"},
        {"items[k] = v;", "items[k] = true;", "bool"},
        {"\"type\": \"string\"", "\"type\": \"text\"", "text"},
    };
    g_autoptr(Scratch) scratch = scratch_new();
    const char *text = write_result(scratch);
    for (size_t i = 0; i < G_N_ELEMENTS(cases); i++) {
        const char *path = scratch_write(scratch, "shelf.json", text);
        project_edit(scratch, "shelf.json", cases[i][0], cases[i][1]);
        g_autoptr(GError) error = NULL;
        cr_assert_null(result_read(path, &error), "%s", cases[i][1]);
        cr_expect(g_str_has_prefix(error->message, path), "%s", error->message);
        expect_within(error->message, cases[i][1]);
        expect_within(error->message, cases[i][2]);
    }
}

/* Puts each of a few wrong things in the place of every value below `parent`, and reads `root`. */
static size_t count_refusals(json_t *root, json_t *parent) {
    g_autoptr(json_t) wrong = json_pack("[n i s [] {} [[]]]", -1, "");
    size_t refusals = 0;
    for (size_t i = 0; i < json_array_size(parent); i++)
        refusals += count_refusals(root, json_array_get(parent, i));
    for (void *at = json_object_iter(parent); at; at = json_object_iter_next(parent, at)) {
        g_autoptr(json_t) right = json_incref(json_object_iter_value(at));
        for (size_t i = 0; i < json_array_size(wrong); i++) {
            json_object_iter_set(parent, at, json_array_get(wrong, i));
            g_autoptr(GError) error = NULL;
            g_autoptr(Result) result = result_from_json(root, &error);
            cr_assert_neq(!result, !error);
            refusals += !result;
        }
        json_object_iter_set(parent, at, right);
        refusals += count_refusals(root, right);
    }
    return refusals;
}

Test(result, any_wrong_value_gives_a_result_or_an_error) {
    g_autoptr(Scratch) scratch = scratch_new();
    g_autoptr(json_t) root = json_loads(write_result(scratch), 0, NULL);
    cr_expect_gt(count_refusals(root, root), 300);
}

Test(result, colour_changes_nothing_else_in_the_table) {
    g_autoptr(Scratch) scratch = scratch_new();
    write_result(scratch);
    g_autoptr(Result) result = read_back(scratch);
    g_autofree char *plain = table_text(result, false), *coloured = table_text(result, true);
    g_autoptr(GRegex) styles = g_regex_new("\033\\[[0-9;]*m", 0, 0, NULL);
    g_autofree char *stripped = g_regex_replace_literal(styles, coloured, -1, 0, "", 0, NULL);
    cr_expect_str_neq(coloured, plain);
    cr_expect_str_eq(stripped, plain);
    expect_within(plain, "note on put/put: a \"note\"");
}

static Ran validate(Scratch *scratch, const char *files) {
    g_autofree char *command = g_strdup_printf(
        "root='" SPEX_SOURCE_DIR "'; for file in %s; do words+=(-i \"$file\"); done\n"
        "/usr/bin/python3 -m jsonschema \"${words[@]}\" \"$root/docs/schemas/result.schema.json\"",
        files);
    return project_shell(scratch, command);
}

Test(result, the_schema_takes_the_bundled_results_and_refuses_a_wrong_one) {
    g_autoptr(Scratch) scratch = scratch_new();
    write_result(scratch);
    expect_exit(0, validate(scratch, "shelf.json \"$root\"/results/*.json"));
    project_edit(scratch, "shelf.json", "\"partial\"", "\"some\"");
    expect_within(validate(scratch, "shelf.json").err, "'some' is not one of");
}
