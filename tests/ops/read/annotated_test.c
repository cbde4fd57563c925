#include "tests/ops/read/reading.h"

#include <signal.h>

#define BOX                                                                                        \
    "/** @spex structure box\n @spex state x: int */\ntypedef struct box box;\n"                   \
    "/** @spex create */ box *box_new(void);\n"
#define BARE "/** @spex structure box */\ntypedef struct box box;\n"
#define BARE_BOX BARE "/** @spex create */ box *box_new(void);\n"
#define GET "/** @spex op return x; */ int box_get(box *b);\n"

static const Constant *constant_named(const Description *description, const char *name) {
    for (guint i = 0; i < description->constants->len; i++) {
        const Constant *constant = g_ptr_array_index(description->constants, i);
        if (g_str_equal(constant->name, name))
            return constant;
    }
    return NULL;
}

static void expect_constant(const Description *description, const char *name, Number value) {
    const Constant *constant = constant_named(description, name);
    cr_assert(constant, "no %s", name);
    cr_expect(constant->from_header);
    expect_text(number_text(constant->value).digits, number_text(value).digits);
}

Test(annotated, takes_names_and_types_from_the_declarations) {
    g_autoptr(Scratch) scratch = scratch_new();
    g_autoptr(Description) description = read_one(
        scratch, "box.h",
        "#include <stdbool.h>\n#include <stddef.h>\n#include <stdint.h>\n#define API\n"
        "#ifdef __cplusplus\nextern \"C\" {\n#endif\n" BARE_BOX
        "typedef box alias; typedef const alias *view;\n"
        "typedef uint16_t id_base; typedef id_base id; typedef enum { LOW = -1, HIGH = 7 } level;\n"
        "/** @spex op */ API size_t box_count(view v);\n"
        "/** @spex op put */ __attribute__((nonnull)) level box_store(id in, alias *b, level, "
        "void *data);\n"
        "/** @spex op */ static inline bool boxFind(const char *key, struct box *const b, "
        "const void **found, level *at) { return key && b && found && at; }\n"
        "const void *box_peek(box *b); /**< @spex op */\n"
        "#ifdef __cplusplus\n}\n#endif\n");
    g_autofree char *signatures = signatures_of(description);
    expect_text(signatures, "count() -> size_t; "
                            "put(in_: uint16_t, arg3: level, data: pointer) -> level; "
                            "Find(key: string) -> bool &found: pointer &at: level; "
                            "peek() -> pointer");
    cr_expect(!description->has_model);
    const Operation *put = description_op(description, 1), *find = description_op(description, 2);
    expect_text(put->call.text, "box_store(in_, self, arg3, data)");
    cr_expect(type_admits(put->fields[1].type, -1) && !type_admits(put->fields[1].type, 0));
    expect_text(put->prototype.name, "box_store");
    expect_text(put->prototype.returns, "level");
    expect_text(g_ptr_array_index(put->prototype.parameter_types, 1), "alias *");
    expect_text(g_ptr_array_index(put->prototype.parameter_values, 1), "self");
    expect_text(g_ptr_array_index(find->prototype.parameter_values, 2), "&found");
    cr_expect(put->prototype.external && !find->prototype.external);
    expect_text(description->implementation->create_prototype.name, "box_new");
}

Test(annotated, evaluates_the_macros_and_enumerators_that_models_mention) {
    g_autoptr(Scratch) scratch = scratch_new();
    g_autoptr(Description) description = read_one(
        scratch, "box.h",
        "#include <limits.h>\n#include <stdint.h>\n#define BITS 4\n#define ROOM (1 << BITS)\n"
        "#define NONE (-(int)sizeof(int32_t))\n#define UNUSED 9\n#define size 3\n"
        "enum { FIRST = 5, SECOND };\nstatic const long LIMIT = ROOM * 2;\n" BOX
        "/** @spex op return x < ROOM && x != NONE && x > INT_MIN && x < UINT64_MAX ? SECOND : "
        "LIMIT; // UNUSED\n */ int box_get(box *b);\n");
    expect_constant(description, "ROOM", 16);
    expect_constant(description, "NONE", -4);
    expect_constant(description, "INT_MIN", G_MININT);
    expect_constant(description, "UINT64_MAX", G_MAXUINT64);
    expect_constant(description, "SECOND", 6);
    expect_constant(description, "LIMIT", 32);
    cr_expect_eq(description->constants->len, 6);
}

Test(annotated, sees_the_header_with_the_flags_of_its_harness) {
    g_autoptr(Scratch) scratch = scratch_new();
    scratch_write(scratch, "own/own.h", "#define OWN 1\n");
    scratch_write(scratch, "given/given.h", "#define GIVEN 2\n");
    scratch_write(scratch, "box.pc", "Name: b\nDescription: b\nVersion: 1\nCflags: -DPACKAGE=3\n");
    const char *path = scratch_write(
        scratch, "box.h",
        "#include <own.h>\n#include <given.h>\n"
        "/** @spex cflags -I own -DTAG=4 -DLAST=0 -fno-such-flag\n @spex pkg-config box */\n" BOX
        "/** @spex op return OWN + GIVEN + PACKAGE + TAG + ENV + LAST + IN_CC; */ int box_get(box "
        "*b);\n");
    g_setenv("PKG_CONFIG_PATH", scratch->path, true);
    g_setenv("CC", "cc -D IN_CC=7", true);
    g_setenv("CFLAGS", "-O2 -DENV=5 -DTAG=0", true);
    g_autofree char *include = g_strconcat("-I", scratch_path(scratch, "given"), NULL);
    g_autoptr(GPtrArray) inputs = g_ptr_array_new_with_free_func(g_free);
    const ReadOptions options = {.preprocessor = (const char *[]){include, "-DLAST=6", NULL},
                                 .inputs = inputs};
    g_autoptr(GPtrArray) descriptions = read_descriptions(path, &options, NULL);
    cr_assert(descriptions);
    static const char *const names[] = {"OWN", "GIVEN", "PACKAGE", "TAG", "ENV", "LAST", "IN_CC"};
    for (size_t i = 0; i < G_N_ELEMENTS(names); i++)
        expect_constant(g_ptr_array_index(descriptions, 0), names[i], (Number)i + 1);
    cr_expect(g_ptr_array_find_with_equal_func(inputs, scratch_path(scratch, "given/given.h"),
                                               g_str_equal, NULL));
}

Test(annotated, keeps_several_structures_and_their_flags_apart) {
    g_autoptr(Scratch) scratch = scratch_new();
    const char *path = scratch_write(
        scratch, "two.h",
        "#ifndef ROOM\n#define ROOM 1\n#endif\n"
        "/** @spex structure stack\n @spex cflags -DROOM=2 */ typedef struct list stack;\n"
        "/** @spex structure queue */ typedef struct list queue;\n"
        "/** @spex create */ queue *queue_new(void);\n/** @spex create */ stack *stack_new(void);\n"
        "/** @spex op return ROOM; */ int queue_room(queue *q);\n"
        "/** @spex op return ROOM; */ int stack_depth(stack *s);\n"
        "#if 0\n/** @spex op */ double stack_gone(stack *s);\n#endif\n");
    g_autoptr(GPtrArray) descriptions = read_all(path, NULL);
    cr_assert_eq(descriptions->len, 2);
    g_autoptr(Description) queue = g_ptr_array_steal_index(descriptions, 1);
    g_autofree char *stack = signatures_of(g_ptr_array_index(descriptions, 0));
    expect_text(stack, "depth() -> int");
    expect_constant(g_ptr_array_index(descriptions, 0), "ROOM", 2);
    g_ptr_array_set_size(descriptions, 0);
    expect_text(description_op(queue, 0)->call.text, "queue_room(self)");
    expect_constant(queue, "ROOM", 1);
}

Test(annotated, joins_repeated_conditions_and_offers_guard_and_equal) {
    g_autoptr(Scratch) scratch = scratch_new();
    g_autoptr(Description) description = read_one(
        scratch, "box.h",
        BARE
        "/** @spex equal self->n == other->n */ struct box { int n; };\n"
        "/** @spex create (f(1, 2), \",\") Makes one. */ box *box_new(int n, const char *name);\n"
        "/// @spex op\n/// @spex requires k > 0 || k < -5 // why\n/// @spex requires k < 9\n"
        "/// @spex guard self->n > 0\nvoid box_take(box *b, int k);\n");
    const Operation *op = description_op(description, 0);
    g_autofree char *condition = expr_text(op->requirement);
    expect_text(condition, "(k > 0 || k < -5) && k < 9");
    expect_text(op->guard.text, "self->n > 0");
    expect_text(description->implementation->equal.text, "self->n == other->n");
    expect_text(description->implementation->create.text, "box_new(f(1, 2), \",\")");
}

Test(annotated, reads_a_header_as_windows_saves_it) {
    g_autoptr(Scratch) scratch = scratch_new();
    g_autoptr(GString) text = g_string_new("\xEF\xBB\xBF/* Z\xE4hler */\n" BOX GET);
    g_string_replace(text, "\n", "\r\n", 0);
    g_autoptr(Description) description = read_one(scratch, "my box; $(x).H", text->str);
    cr_expect_eq(place_line(description_op(description, 0)->place), 6);
}

Test(annotated, shows_misplaced_tags) {
    static const Mistake mistakes[] = {
        {BOX GET "/** ^@spex op */\n", "is on nothing"},
        {BOX "/** ^@spex op */\n#define box_size(b) 0\n" GET, "a macro has no types"},
        {BOX "struct box {\n/** ^@spex state y: int */ int y; };\n" GET, "is on nothing"},
        {BOX "static int f(void) { /** ^@spex op */ return 0; }\n" GET, "is on nothing"},
        {BOX "/** ^@spex op */ extern int count;\n", "move it to a function"},
        {BOX "/** ^@spex state y: int */\n" GET, "move it to the structure's"},
        {BOX GET "/** ^@spex state y: int */ struct other;\n", "`other` is no structure"},
        {BOX "/** ^@spex op */ int lonely(int k);\n", "neither takes nor returns"},
        {BOX GET "/** ^@spex requires k > 0 */ void box_set(box *b, int k);\n", "add `@spex op`"},
        {BOX GET "/** ^@spex create */ box *box_make(void);\n", "on line 4 already"},
        {BOX GET "/** @spex structure ^box */ struct bag;\n/** @spex create */ struct bag *f();",
         "described on line 1 already"},
        {"/** @spex structure ^../up */ struct box;\n", "cannot be a name"},
        {"/** ^@spex structure box */ struct box;\n", "has no `@spex create`"},
        {"/** ^@spex structure box\n @spex create */ struct box { int n; };", "no operations"},
        {"#ifdef WANTED\n/** ^@spex structure box */ struct box;\n#endif\n", "with -D"},
    };
    expect_mistakes("bad.h", mistakes, G_N_ELEMENTS(mistakes));
}

Test(annotated, shows_what_it_cannot_call) {
    static const Mistake mistakes[] = {
        {BARE_BOX "/** @spex op */ void f(box *b, double ^weight);", "`weight` is floating point"},
        {BARE_BOX "/** @spex op */ float ^f(box *b);", "its result is floating point"},
        {BARE_BOX "/** @spex op */ void f(box *b, void (*^visit)(int));", "a callback"},
        {BARE_BOX "/** @spex op */ void f(box *b, int ^all[4]);", "an array"},
        {BARE_BOX "/** @spex op */ void f(box *b, const int *^all);", "Wrap this one"},
        {BARE_BOX "struct p { float x; };\n/** @spex op */ void f(box *b, struct p ^p);",
         "by value"},
        {BARE_BOX "/** @spex op */ void f(box *b, box *^with);", "a second `box`"},
        {BARE_BOX "/** @spex bytes ^k\n@spex op */ void f(box *b, int k, int n);",
         "followed by their length"},
        {BARE_BOX "/** @spex op */ void ^f(box *b, ...);", "variable number"},
        {BARE "/** ^@spex create */ box *box_new(int n);", "`@spex create (16)`"},
        {BARE "/** @spex create ^16 */ box *box_new(int n);", "`@spex create (16)`"},
        {BARE "/** ^@spex create */ void box_init(box *b);", "does not fix its size"},
        {BARE "struct box { int n, rest[]; };\n/** ^@spex create */ void box_init(box *b);",
         "does not fix its size"},
    };
    expect_mistakes("bad.h", mistakes, G_N_ELEMENTS(mistakes));
}

Test(annotated, shows_mistakes_in_models_and_in_the_c) {
    static const Mistake mistakes[] = {
        {BOX "/** Gets.\n * @spex op\n *     return ^y;\n */\nint box_get(box *b);", "`y`"},
        {"enum { LIMITS = 3 };\n" BOX "/// @spex op return ^LIMIT;\nint get(box *b);", "`LIMIT`"},
        {"#define HALF 0.5\n" BOX "/// @spex op return ^HALF;\nint get(box *b);", "`HALF`"},
        {"extern int count;\n" BOX "/// @spex op return ^count;\nint get(box *b);", "`count`"},
        {BOX GET "/** ^@spex op */ void box_clear(box *b);", "has no model"},
        {BOX GET "^thing box_other(box *b);", "unknown type name 'thing'"},
        {BOX GET "struct box { int n;^\n", "a `}`, `)` or `;` is missing"},
        {"#include ^\"absent.h\"\n" BOX GET, "give its folder with -I"},
        {"/** @spex pkg-config ^no-such-package */\n" BOX GET, "pkg-config cannot give the flags"},
    };
    expect_mistakes("bad.h", mistakes, G_N_ELEMENTS(mistakes));
}

Test(annotated, gives_the_conditions_of_the_equivalent_description) {
    g_autoptr(Scratch) scratch = scratch_new();
    scratch_write(
        scratch, "gate.h",
        "#include <stdbool.h>\n#define SEATS (1 << 1)\n"
        "/** @spex structure gate\n @spex state inside: int\n @spex invariant inside >= 0\n"
        " @spex create */\n"
        "struct gate { int inside; };\n"
        "/// @spex op if (inside >= SEATS) return false; inside += 1; return true;\n"
        "static bool gate_enter(struct gate *g) { return g->inside < SEATS && ++g->inside; }\n"
        "/// @spex op inside -= 1; left = inside;\n/// @spex requires inside > 0\n"
        "static void gate_leave(int *left, struct gate *g) { *left = --g->inside; }\n");
    scratch_write(
        scratch, "gate.yaml",
        "spex: 1\nname: gate\nconstants: {SEATS: 2}\nstate: {inside: int}\ninvariant: inside >= 0\n"
        "implementation: {include: [gate.h], type: struct gate, create: self.inside = 0}\n"
        "operations:\n"
        "  enter:\n    returns: bool\n    call: gate_enter(&self)\n"
        "    model: if (inside >= SEATS) return false; inside += 1; return true;\n"
        "  leave:\n    outputs: {left: int}\n    requires: inside > 0\n"
        "    call: gate_leave(&left, &self)\n    model: inside -= 1; left = inside;\n");
    const Ran header = scratch_spex(scratch, "learn", "gate.h", "--view", "state");
    const Ran yaml = scratch_spex(scratch, "learn", "gate.yaml", "--view", "state");
    cr_assert(header.status == 0 && yaml.status == 0, "%s%s", header.err, yaml.err);
    expect_within(header.out, "SEATS");
    expect_text(header.out, yaml.out);
}

static size_t count_threads(void) {
    g_autoptr(GDir) tasks = g_dir_open("/proc/self/task", 0, NULL);
    size_t count = 0;
    while (g_dir_read_name(tasks))
        count++;
    return count;
}

static bool libclang_is_loaded(void) {
    g_autofree char *maps = NULL;
    cr_assert(g_file_get_contents("/proc/self/maps", &maps, NULL, NULL));
    return strstr(maps, "/libclang-") || strstr(maps, "/libclang.");
}

Test(annotated, loads_libclang_only_for_a_header_and_leaves_the_process_fit_to_fork) {
    g_autoptr(Scratch) scratch = scratch_new();
    description_free(
        read_one(scratch, "a.yaml", "{spex: 1, name: a, operations: {f: {model: ''}}}"));
    cr_expect(!libclang_is_loaded());
    const size_t threads = count_threads();
    struct sigaction before, after;
    sigaction(SIGSEGV, NULL, &before);
    description_free(read_one(scratch, "box.h", BOX GET));
    cr_expect(libclang_is_loaded());
    sigaction(SIGSEGV, NULL, &after);
    cr_expect(before.sa_handler == after.sa_handler);
    cr_expect_leq(count_threads(), threads);
}

Test(annotated, reads_thread_safety_and_roles) {
    static const Mistake mistakes[] = {
        {BARE_BOX "/** @spex op\n @spex role ^two words */ void box_put(box *b);", "one name"},
        {BARE_BOX "/** ^@spex role writer */ void box_put(box *b);", "is no operation"},
    };
    expect_mistakes("bad.h", mistakes, G_N_ELEMENTS(mistakes));
    g_autoptr(Scratch) scratch = scratch_new();
    g_autoptr(Description) description =
        read_one(scratch, "box.h",
                 "/** @spex structure box\n @spex thread-safe */\ntypedef struct box box;\n"
                 "/** @spex create */ box *box_new(void);\n"
                 "/** @spex op\n @spex role writer */ void box_put(box *b);\n"
                 "/** @spex op */ int box_get(box *b);\n");
    cr_expect(description->implementation->thread_safe);
    expect_text(description_op(description, 0)->role, "writer");
    cr_expect_null(description_op(description, 1)->role);
}
