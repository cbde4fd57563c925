#include "harness/build/build.h"
#include "harness/run/runner.h"
#include "ops/read/draft.h"
#include "tests/ops/read/reading.h"

static Description *read_draft(Scratch *scratch, const char *header, DraftOptions options) {
    g_autoptr(GError) error = NULL;
    options.folder = scratch_path(scratch, "drafts");
    g_autofree char *text = draft_description(header, &options, &error);
    cr_assert(text, "%s", error ? error->message : "");
    return read_one(scratch, "drafts/draft.yaml", text);
}

static Call call_of(const Description *description, const char *name, Number argument) {
    const Operation *op = description_find_op(description, name, NULL);
    cr_assert(op, "no operation %s", name);
    return (Call){op, {argument}};
}

/* Compiles the code, and checks that the last result of `get` is the 1 that `put` was given. */
static void expect_round_trip(const Description *description, const char *put, const char *get) {
    g_autoptr(Scratch) scratch = scratch_new();
    g_autoptr(GError) error = NULL;
    const bool built = harness_build(description, &(BuildOptions){0}, scratch->path, NULL, &error);
    cr_assert(built, "%s", error ? error->message : "");
    const Call calls[] = {call_of(description, put, 1), call_of(description, get, 0)};
    g_autoptr(Script) script = script_new();
    script_append(script, &calls[0]);
    script_append(script, &calls[1]);
    g_autoptr(Runner) runner = runner_new(description, scratch->path);
    Run run = {.script = script};
    cr_assert(runner_run(runner, &run, 1, RUN_ALONE, NULL));
    cr_assert_eq(run.outcome.kind, OUTCOME_OK, "%s", description->implementation->create.text);
    cr_expect(script_get(script, 1).values[calls[1].op->n_fields - 1] == 1);
}

/* Each header is a box with `put` and `get`. Both ways of reading it must drive it. */
static void expect_driven(const char *text) {
    g_autoptr(Scratch) scratch = scratch_new();
    g_autoptr(Description) guessed = read_one(scratch, "my lib's, [box].h", text);
    g_autoptr(Description) drafted = read_draft(scratch, guessed->source->path, (DraftOptions){0});
    cr_expect_eq(guessed->operations->len, 2);
    cr_expect_eq(drafted->operations->len, 2);
    expect_round_trip(guessed, "put", "get");
    expect_round_trip(drafted, "put", "get");
}

Test(draft, drives_an_aligned_object_that_the_caller_allocates) {
    expect_driven("#include <assert.h>\n#include <stdlib.h>\n"
                  "typedef struct { _Alignas(4096) int *slots; } Box;\n"
                  "static int BoxInit(Box *b, int *slots, size_t count) {\n"
                  "  assert((size_t)b % 4096 == 0); b->slots = slots + count - 1; return 0; }\n"
                  "static void BoxDeinit(Box *b) { free(b->slots - 3); }\n"
                  "static void box_put(int k, Box *b) { *b->slots = k; }\n"
                  "static int box_get(const Box *b) { return *b->slots; }\n");
}

Test(draft, drives_a_void_pointer_handle_made_through_a_parameter) {
    expect_driven("#include <stdlib.h>\ntypedef void *box;\n"
                  "static int bx_open(box *out) { *out = malloc(sizeof(void *)); return 0; }\n"
                  "static void bx_close(box *b) { free(*b); }\n"
                  "static void bx_put(box b, void *item) { *(void **)b = item; }\n"
                  "static void bx_get(box b, const void **item) { *item = *(void **)b; }\n");
}

Test(draft, drives_a_struct_by_value_with_enums_in_a_header_that_includes_nothing) {
    expect_driven("enum tone { DARK, LIGHT };\nstruct box { enum tone tone; };\n"
                  "static struct box new_box(bool light) { return (struct box){light}; }\n"
                  "static void box_put(struct box *b, enum tone t) { b->tone = t; }\n"
                  "static bool box_get(struct box b, enum tone *t) { *t = b.tone; return 1; }\n");
}

Test(draft, drives_an_array_typedef_with_strings_and_no_constructor) {
    expect_driven("typedef struct { const char *text; } box_t[1];\n"
                  "static void box_put(box_t b, const char *self) { b->text = self; }\n"
                  "static void box_get(box_t b, char **text) { *text = (char *)b->text; }\n");
}

Test(draft, drives_a_type_of_a_real_library) {
    g_autoptr(Scratch) scratch = scratch_new();
    g_autoptr(GPtrArray) packages = g_ptr_array_new();
    g_ptr_array_add(packages, "glib-2.0");
    g_autoptr(Description) description =
        read_draft(scratch, scratch_write(scratch, "all.h", "#include <glib.h>\n"),
                   (DraftOptions){.type = "GQueue", .packages = packages});
    expect_text(description->implementation->destroy.text, "g_queue_free(self)");
    expect_round_trip(description, "push_tail", "pop_head");
}

Test(draft, finds_the_source_of_a_header_in_an_include_folder_and_keeps_the_flags) {
    g_autoptr(Scratch) scratch = scratch_new();
    scratch_write(
        scratch, "lib/src/box.c",
        "#include <box.h>\n#include <stdlib.h>\nstruct box { item x; };\n"
        "box *box_new() { return malloc(sizeof(box)); }\n"
        "void box_put(box *b, item k) { b->x = k; }\nitem box_get(box *b) { return b->x; }");
    scratch_write(scratch, "other/item.h", "typedef ITEM item;\n");
    const char *header =
        scratch_write(scratch, "lib/include/box.h",
                      "#include <item.h>\ntypedef struct box box;\nbox *box_new();\n"
                      "void box_put(box *, item);\nitem box_get(box *);\n");
    g_autofree char *include = g_strconcat("-I", scratch_path(scratch, "other"), NULL);
    g_autoptr(Description) description = read_draft(
        scratch, header,
        (DraftOptions){.read.preprocessor = (const char *[]){include, "-DITEM=long long", NULL}});
    cr_expect_null(strstr(description->source->text, scratch->path));
    expect_round_trip(description, "put", "get");
}

static const char mixed_header[] =
    "#include <stddef.h>\ntypedef struct options { int depth; } options;\ntypedef struct lru lru;\n"
    "void options_set_depth(options *o, int depth);\n"
    "lru *lru_new_with(const options *o);\nlru *lru_create(size_t capacity);\n"
    "void lru_destroy(lru *c);\nint lru_delete(lru *c, int key);\nsize_t lru_free(const lru *c);\n"
    "void lru_count(lru *c, const char *key, int count);\nlru *lru_copy(const lru *c);\n"
    "void lru_each(lru *c, void (*visit)(int));\nvoid lru_list(lru *c, int *out, size_t n);\n"
    "void *lru_raw(lru *c);\nvoid lru_lock(lru *c);\nconst char *lru_version(void);\n";

Test(draft, says_what_it_guessed_and_why_it_left_functions_out) {
    g_autoptr(Scratch) scratch = scratch_new();
    g_autoptr(Description) guessed = read_one(scratch, "2-way.h", mixed_header);
    g_autoptr(Description) drafted = read_draft(scratch, guessed->source->path, (DraftOptions){0});
    g_autofree char *signatures = signatures_of(guessed), *again = signatures_of(drafted);
    expect_text(signatures,
                "delete(key: int) -> int; free() -> size_t; count(key: string, count: int)");
    expect_text(again, signatures);
    expect_text(drafted->name, "_2_way");
    g_ptr_array_add(guessed->assumptions, NULL);
    g_autofree char *assumed = g_strjoinv("\n", (char **)guessed->assumptions->pdata);
    static const char *const parts[] = {
        "lru_create(4)",    "lru_destroy(self)",     "another way to make",
        "may be a copy",    "`visit` is a callback", "`out` seems to be a buffer",
        "no operation put", "it may block",          "it takes no `lru *`"};
    for (size_t i = 0; i < G_N_ELEMENTS(parts); i++) {
        expect_within(assumed, parts[i]);
        expect_within(drafted->source->text, parts[i]);
    }
}

Test(draft, says_why_there_is_nothing_to_draft) {
    static const Mistake mistakes[] = {
        {"^", "no function here takes a pointer"},
        {"^int add(int x, int y);", "no function here takes a pointer"},
        {"^struct s; void s_add(struct s *s, int k);", "no function here makes a `struct s`"},
        {"^struct s *s_new(void); void s_add(struct s *s, float k);", "s_add: `k` is floating"},
    };
    expect_mistakes("bad.h", mistakes, G_N_ELEMENTS(mistakes));
}

Test(draft, init_writes_paths_for_where_the_draft_goes_and_replaces_nothing_unasked) {
    g_autoptr(Scratch) scratch = scratch_new();
    scratch_write(scratch, "lib/lru.h", mixed_header);
    scratch_write(scratch, "lib/lru.c", "");
    expect_within(scratch_spex(scratch, "init", "lib/lru.h").out, "sources: [lib/lru.c]");
    scratch_write(scratch, "lib/lru.yaml", "edited");
    const Ran refused = scratch_spex(scratch, "init", "lib/lru.h", "-o", "lib/lru.yaml");
    cr_expect_eq(refused.status, 2);
    expect_text(scratch_read(scratch, "lib/lru.yaml"), "edited");
    cr_expect_eq(scratch_spex(scratch, "init", "lib/lru.h", "-o", "lib/lru.yaml", "--force").status,
                 0);
    expect_within(scratch_read(scratch, "lib/lru.yaml"), "sources: [lru.c]");
}
