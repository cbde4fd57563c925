/* Headers with no tags, of the shapes that real libraries have, from the command line. */
#include "tests/support/project.h"

/* `draft` is for a test that looks at how the header is driven, and `table` at what is learned. */
static const char *draft(Scratch *scratch, const char *header) {
    scratch_write(scratch, "box.h", header);
    const Ran ran = scratch_spex(scratch, "init", "box.h");
    cr_assert_eq(ran.status, 0, "%s", ran.err);
    cr_assert_null(strstr(ran.out, "no code was run"), "%s", ran.err);
    return ran.out;
}

static Ran table(Scratch *scratch, const char *file, const char *pair) {
    return scratch_spex(scratch, "learn", file, "--view", "args", "--pair", pair);
}

/* The header and its draft, unedited, must both give this condition. */
static void expect_condition(Scratch *scratch, const char *pair, const char *condition) {
    g_autofree char *ending = g_strdup_printf("  %s\n", condition);
    expect_exit(0, scratch_spex(scratch, "init", "box.h", "-o", "drafts.yaml", "--force"));
    expect_within(table(scratch, "box.h", pair).out, ending);
    expect_within(table(scratch, "drafts.yaml", pair).out, ending);
}

#define LIBC "#include <assert.h>\n#include <stdbool.h>\n#include <stdlib.h>\n#include <string.h>\n"

Test(trial, drives_each_way_of_holding_the_object) {
    static const char *const cases[][2] = {
        {LIBC "typedef struct { _Alignas(4096) int *slots; } Box;\n"
              "static int BoxInit(Box *b, int *slots, size_t count) {\n"
              "  assert((size_t)b % 4096 == 0); b->slots = slots + count - 1; return 0; }\n"
              "static void BoxDeinit(Box *b) { free(b->slots - 3); }\n"
              "static void box_put(int k, Box *b) { *b->slots = k; }\n"
              "static int box_get(const Box *b) { return *b->slots; }\n",
         "BoxDeinit(self);\n    free(self);"},
        {LIBC "typedef void *box;\n"
              "static int bx_open(box *out) { *out = calloc(1, sizeof(void *)); return 0; }\n"
              "static void bx_close(box *b) { free(*b); }\n"
              "static void bx_put(box b, void *item) { *(void **)b = item; }\n"
              "static void bx_get(box b, const void **item) { *item = *(void **)b; }\n",
         "destroy: bx_close(&self)"},
        {"enum tone { DARK, LIGHT };\nstruct box { enum tone tone; };\n"
         "static struct box new_box(bool light) { return (struct box){light}; }\n"
         "static void box_put(struct box *b, enum tone t) { b->tone = t; }\n"
         "static bool box_get(struct box b, enum tone *t) { *t = b.tone; return 1; }\n",
         "enums:\n  tone:\n    DARK: 0\n    LIGHT: 1\n"},
        {"typedef struct { const char *text; } box_t[1];\n"
         "static void box_put(box_t b, const char *self) { b->text = self; }\n"
         "static void box_get(box_t b, char **text) { *text = (char *)b->text; }\n",
         "outputs: {text: string}"},
        {LIBC "static void box_put(void **root, long k) { if (!*root) *root = malloc(8); *(long "
              "*)*root = k; }\n"
              "static long box_get(const void *root) { return root ? *(const long *)root : 0; }\n",
         "create: NULL"},
    };
    for (size_t i = 0; i < G_N_ELEMENTS(cases); i++) {
        g_autoptr(Scratch) scratch = scratch_new();
        const char *text = draft(scratch, cases[i][0]);
        expect_within(text, cases[i][1]);
        scratch_write(scratch, "box.yaml", text);
        expect_within(table(scratch, "box.yaml", "put,get").out, "  false\n");
    }
}

/* The callback is given no name, and the code takes it to test for equality, with no hash beside.
 */
Test(trial, lets_the_code_decide_between_compare_and_equal) {
    g_autoptr(Scratch) scratch = scratch_new();
    const char *text = draft(
        scratch, LIBC "typedef struct { int (*f)(void *, void *); void *at[4096]; int n; } box;\n"
                      "static box *box_new(int (*f)(void *, void *)) { box *b = calloc(1, sizeof "
                      "*b); b->f = f; return b; }\n"
                      "static bool box_has(box *b, void *x) { for (int i = 0; i < b->n; i++) if "
                      "(b->f(b->at[i], x)) return true; return false; }\n"
                      "static void box_add(box *b, void *x) { if (b->n < 4096 && !box_has(b, x)) "
                      "b->at[b->n++] = x; }\n");
    expect_within(text, "create: box_new(made_up_keys_equal)");
}

Test(trial, gives_a_container_that_copies_its_items_distinct_bytes) {
    g_autoptr(Scratch) scratch = scratch_new();
    draft(scratch,
          LIBC "typedef struct { char held[8]; } box;\n"
               "static void box_put(box *b, const void *item) { memcpy(b->held, item, 8); }\n"
               "static const void *box_get(box *b) { return *b->held ? b->held : NULL; }\n");
    expect_condition(scratch, "put,put", "a.item == b.item");
}

Test(trial, gives_items_a_key_and_a_value_where_their_size_is_asked_for) {
    g_autoptr(Scratch) scratch = scratch_new();
    draft(scratch,
          LIBC "typedef struct node { struct node *next; char item[]; } node;\n"
               "typedef struct { size_t size; int (*cmp)(const void *, const void *); node *first; "
               "} box;\n"
               "static void box_init(box *b, size_t elem_size, int (*cmp)(const void *, const void "
               "*)) { *b = (box){elem_size, cmp}; }\n"
               "static void *box_find(box *b, const void *key) { node *n = b->first; while (n && "
               "b->cmp(n->item, key)) n = n->next; return n ? n->item : NULL; }\n"
               "static void box_put(box *b, const void *item) { void *to = box_find(b, item);\n"
               "  if (!to) { node *n = malloc(sizeof *n + b->size); n->next = b->first; b->first = "
               "n; to = n->item; }\n"
               "  memcpy(to, item, b->size); }\n");
    expect_condition(scratch, "put,put",
                     "a.item.key != b.item.key || a.item.value == b.item.value");
}

Test(trial, passes_a_key_with_its_length_and_names_the_status) {
    g_autoptr(Scratch) scratch = scratch_new();
    scratch_write(
        scratch, "include/box/box.h",
        "#include <stddef.h>\ntypedef struct box box;\ntypedef enum { BOX_SAME = 4, BOX_OTHER } "
        "box_status;\n"
        "box *box_new(size_t room);\nvoid box_put(box *, const char *key, size_t key_len);\n"
        "box_status box_test(box *, const char *key, size_t key_len);\n");
    scratch_write(
        scratch, "src/store.c",
        LIBC
        "#include <box/box.h>\n#include <math.h>\nstruct box { char *key; size_t n; };\n"
        "box *box_new(size_t room) { return cbrt(room) < 10 ? NULL : calloc(1, sizeof(box)); }\n"
        "void box_put(box *b, const char *k, size_t n) { b->key = memcpy(realloc(b->key, n + 1), "
        "k, b->n = n); }\n"
        "box_status box_test(box *b, const char *k, size_t n) { return b->key && n == b->n && "
        "!memcmp(k, b->key, n) ? BOX_SAME : BOX_OTHER; }\n");
    const Ran ran = scratch_spex(scratch, "learn", "include/box/box.h");
    expect_exit(0, ran);
    expect_within(ran.err, "box_new(1024)");
    expect_within(ran.out, "  a.key == b.key\n");
    expect_within(scratch_spex(scratch, "explain", "include/box/box.h", "put", "test").out,
                  "BOX_OTHER");
    const char *text = scratch_spex(scratch, "init", "include/box/box.h").out;
    expect_within(text, "sources: [src/store.c]");
    cr_expect_null(strstr(text, scratch->path));
}

static const char vector[] =
    LIBC "typedef struct { int *at; size_t size, room; } box;\n"
         "static void box_free(box *b) { free(b->at); }\n"
         "static void box_reserve(box *b, size_t n) { if (n > b->room) b->at = realloc(b->at, "
         "(b->room = n) * sizeof(int)); }\n"
         "static void box_push(box *b, int x) { box_reserve(b, b->size / 8 * 8 + 8); "
         "b->at[b->size++] = x; }\n"
         "static int box_pop(box *b) { return b->at[--b->size]; }\n"
         "static int box_get(box *b, size_t where) { return b->at[where]; }\n"
         "static size_t box_capacity(box *b) { return b->room; }\n"
         "static void box_adopt(box *b, void *memory) { free(memory); }\n"
         "static void box_await(box *b) { for (;;) continue; }\n"
         "static void box_finish(box *b) { free(b->at); }\n"
         "static void box_scale(box *b, double by) {}\n";

Test(trial, infers_guards_and_leaves_out_what_fails) {
    g_autoptr(Scratch) scratch = scratch_new();
    const char *text = draft(scratch, vector);
    static const char *const parts[] = {"guard: self->size > 0\n    call: box_pop(self)",
                                        "guard: where < self->size\n",
                                        "layout:\n",
                                        "box_adopt: it crashes",
                                        "box_await: it takes too much time",
                                        "box_finish: the object cannot be used after it",
                                        "box_scale: it takes floating point"};
    for (size_t i = 0; i < G_N_ELEMENTS(parts); i++)
        expect_within(text, parts[i]);
    expect_within(strstr(text, "layout:\n"), "call: box_capacity(self)");
    expect_condition(scratch, "push,push", "a.x == b.x");
}

Test(trial, keeps_to_only_and_skip) {
    g_autoptr(Scratch) scratch = scratch_new();
    scratch_write(scratch, "box.h", vector);
    const char *text = scratch_spex(scratch, "init", "box.h", "--only", "box_push,box_pop,box_get",
                                    "--skip", "box_get")
                           .out;
    cr_expect(strstr(text, "box_push") && strstr(text, "box_pop") && strstr(text, "box_free") &&
                  !strstr(text, "box_get"),
              "%s", text);
    const Ran mistyped = scratch_spex(scratch, "learn", "box.h", "--only", "box_psh");
    expect_exit(2, mistyped);
    expect_within(mistyped.err, "did you mean `box_push`");
}

Test(trial, puts_a_node_in_once_and_takes_open_for_an_operation) {
    g_autoptr(Scratch) scratch = scratch_new();
    const char *text = draft(
        scratch,
        "struct link { struct link *next; };\nstruct box { struct link *top; int opened; };\n"
        "static void box_init(struct box *b) { b->top = 0; b->opened = 0; }\n"
        "static int box_open(struct box *b) { return b->opened++; }\n"
        "static void box_push(struct box *b, struct link *l) { l->next = b->top; b->top = l; }\n"
        "static struct link *box_pop(struct box *b) { struct link *l = b->top; if (l) b->top = "
        "l->next; return l; }\n"
        "static int box_length(struct box *b) { int n = 0; for (struct link *l = b->top; l; l = "
        "l->next) n++; return n; }\n");
    expect_within(text, "!spex_node_is_in(l)");
    expect_condition(scratch, "open,open", "false");
    expect_condition(scratch, "push,open", "true");
}

Test(trial, compares_a_visit_as_a_bag_and_says_where_its_order_would_show) {
    g_autoptr(Scratch) scratch = scratch_new();
    draft(
        scratch, LIBC
        "typedef struct { unsigned char at[256]; int n; } box;\n"
        "static bool box_has(box *b, unsigned char k) { return memchr(b->at, k, b->n); }\n"
        "static void box_add(box *b, unsigned char k) { if (!box_has(b, k)) b->at[b->n++] = k; }\n"
        "static void box_each(box *b, bool (*go_on)(int)) { for (int i = 0; i < b->n && "
        "go_on(b->at[i]);) i++; }\n");
    const Ran ran = table(scratch, "box.h", "add,add");
    expect_within(ran.out, "  true\n");
    expect_within(ran.out, "note on add/add: `each");
    expect_condition(scratch, "add,each", "false");
    const Ran every_key = scratch_spex(scratch, "verify", "box.h", "add", "each", "a.k == 8");
    expect_exit(1, every_key); /* a key that equals the size of an entry counts like any other */
}

Test(trial, keeps_a_reader_of_the_contents_whose_name_suggests_layout) {
    g_autoptr(Scratch) scratch = scratch_new();
    scratch_write(scratch, "box.h",
                  "typedef struct { unsigned n[4]; } box;\n"
                  "static void box_record(box *b, unsigned v) { b->n[v % 4]++; }\n"
                  "static unsigned box_bucket(box *b, unsigned i) { return b->n[i % 4]; }\n");
    expect_condition(scratch, "bucket,bucket", "true");
}

Test(trial, turns_a_search_round_where_it_would_go_the_wrong_way) {
    g_autoptr(Scratch) scratch = scratch_new();
    const char *text =
        draft(scratch, LIBC
              "typedef int (*order)(const void *, const void *);\n"
              "typedef struct { order compare; void *at[4096]; int n; } box;\n"
              "static void box_init(box *b, order compare) { b->compare = compare; b->n = 0; }\n"
              "static void box_insert(box *b, void *key) { int i = b->n++;\n"
              "  for (; i && b->compare(b->at[i - 1], key) > 0; i--) b->at[i] = b->at[i - 1];\n"
              "  b->at[i] = key; }\n"
              "static int box_size(box *b) { return b->n; }\n"
              "static void *box_search(box *b, order compare, void *key) {\n"
              "  for (int i = b->n / 2, left = b->n; left-- && i >= 0 && i < b->n;) {\n"
              "    int way = compare(b->at[i], key); if (!way) return b->at[i]; i += way < 0 ? -1 "
              ": 1; }\n"
              "  return NULL; }\n");
    expect_within(text, "box_search(self, made_up_reversed_order,");
}

Test(trial, gives_no_table_for_an_object_that_is_dead_or_cannot_be_read) {
    static const char *const cases[][2] = {
        {"typedef struct { int ready, x; } box;\n"
         "static int box_init(box *b, int magic) { b->x = 0; return b->ready = magic == 31337; }\n"
         "static void box_put(box *b, int x) { if (b->ready) b->x = x; }\n"
         "static int box_get(box *b) { return b->x; }\n",
         "made by box_init(self, 4)"},
        {"typedef struct box box;\nstatic box *box_new(int n) { return 0; }\n"
         "static int box_get(box *b) { return *(int *)b; }\n",
         "box_new(4): it gives NULL"},
        {"typedef struct { int x, n; } box;\nstatic void box_put(box *b, int x) { b->x = x; "
         "b->n++; }\n"
         "static int box_count(box *b) { return b->n; }\n"
         "static void box_get(box *b, float *x) { *x = b->x; }\n",
         "box_get is left out: it takes floating point"},
        {"#define PUSH(list, x) ((list)->at[(list)->n++] = (x))\n",
         "wraps each macro in a function"},
        {"template <class T> struct box { T x; };\n", "this header is C++"},
        {"int add(int x, int y);", "no function here takes a pointer"},
        {"struct s; void s_add(struct s *s, int k);", "no function here makes a `struct s`"},
        {"struct s *s_new(void); void s_add(struct s *s, float k);", "s_add: it takes floating"},
    };
    for (size_t i = 0; i < G_N_ELEMENTS(cases); i++) {
        g_autoptr(Scratch) scratch = scratch_new();
        scratch_write(scratch, "box.h", cases[i][0]);
        const Ran ran = scratch_spex(scratch, "learn", "box.h");
        expect_exit(2, ran);
        expect_text(ran.out, "");
        expect_within(ran.err, cases[i][1]);
    }
}

Test(trial, reports_a_crash_on_a_plain_call_beside_the_table) {
    g_autoptr(Scratch) scratch = scratch_new();
    scratch_write(
        scratch, "box.h",
        "typedef struct { int x; } box;\nstatic void box_put(box *b, int value) { b->x = value; }\n"
        "static int box_get(box *b) { return b->x; }\n"
        "static void box_remove(box *b, int key) { if (key == 2) *(volatile int *)0 = 0; }\n");
    const Ran ran = scratch_spex(scratch, "learn", "box.h");
    expect_exit(1, ran);
    expect_within(ran.err, "box_remove(self, 2);  // crashes");
    expect_within(ran.out, "a.value == b.value");
}

Test(trial, drives_a_type_of_a_real_library) {
    g_autoptr(Scratch) scratch = scratch_new();
    scratch_write(scratch, "all.h", "#include <glib.h>\n");
    const Ran ran = scratch_spex(scratch, "learn", "all.h", "--pkg-config", "glib-2.0", "--type",
                                 "GHashTable", "--view", "args", "--pair", "insert,lookup");
    expect_exit(0, ran);
    expect_within(ran.err, "ended by g_hash_table_destroy");
    expect_within(ran.out, "  a.key != b.key\n");
}

Test(trial, init_drafts_what_it_cannot_link_and_replaces_nothing_unasked) {
    g_autoptr(Scratch) scratch = scratch_new();
    scratch_write(scratch, "lib/my box's.h",
                  "typedef struct box box;\nbox *box_new(unsigned capacity);\nvoid box_free(box "
                  "*);\nint box_delete(box *, int key);\n");
    const Ran ran = scratch_spex(scratch, "init", "lib/my box's.h");
    expect_exit(0, ran);
    expect_within(ran.out, "name: my_box_s\n");
    expect_within(ran.out, "create: box_new(4)\n  destroy: box_free(self)\n");
    expect_within(ran.out, "no code was run");
    scratch_write(scratch, "lib/box.yaml", "edited");
    expect_exit(2, scratch_spex(scratch, "init", "lib/my box's.h", "-o", "lib/box.yaml"));
    expect_text(scratch_read(scratch, "lib/box.yaml"), "edited");
    expect_exit(0,
                scratch_spex(scratch, "init", "lib/my box's.h", "-o", "lib/box.yaml", "--force"));
    expect_within(scratch_read(scratch, "lib/box.yaml"), "include: [\"my box's.h\", stdlib.h]");
}

Test(trial, a_tagged_header_may_have_bytes_and_records) {
    g_autoptr(Scratch) scratch = scratch_new();
    scratch_write(
        scratch, "box.h",
        "#include <stddef.h>\ntypedef struct { short x, y; } point;\n"
        "/** @spex structure box\n @spex create\n @spex state n: long */\ntypedef struct { long n; "
        "} box;\n"
        "/** @spex bytes data\n @spex op\n n = data.size(); */\n"
        "static void box_measure(box *b, const void *data, size_t n) { b->n = n; }\n"
        "/** @spex op\n n = p.y; */\nstatic void box_move(box *b, point p) { b->n = p.y; }\n"
        "/** @spex op\n return n; */\nstatic long box_get(box *b) { return b->n; }\n"
        "static void box_reset(box *b) { b->n = 0; }\n");
    const Ran ran = scratch_spex(scratch, "learn", "box.h");
    expect_exit(0, ran);
    expect_within(ran.out, "  a.p.y == b.p.y\n");
    expect_within(ran.out, "  a.data.size() == b.data.size()\n");
    expect_within(ran.err, "left out `box_reset`");
}
