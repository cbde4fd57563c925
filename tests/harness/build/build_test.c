/* How a description's C is read, compiled and linked, and what is said when it cannot be. */
#include "tests/harness/fixture.h"

#include <criterion/criterion.h>

/* `code` stands on line 5, and the call on line 11. */
#define CELL(code, call)                                                                           \
    "spex: 1\nname: cell\nstate: {x: int}\nimplementation:\n  " code "\n"                          \
    "operations:\n  swap:\n    args: {k: int}\n    returns: int\n"                                 \
    "    model: let old = x; x = k; return old;\n    call: " call "\n"
#define INT(more) "{type: int, create: '0', " more "}"
#define SWAP "int old = self; self = k; return old;"

static void expect_passes(Rig *rig, const char *yaml) {
    const char *message = rig_try(rig, yaml);
    cr_assert_null(message, "%s", message);
    const Audited audited = rig_audit(rig, 0);
    cr_expect_null(audited.finding, "%s", audited.finding);
}

Test(build, takes_every_way_of_creating) {
    const char *const cases[] = {
        CELL("{type: 'int *', include: [stdlib.h], create: 'calloc(1, sizeof *self);'}",
             "int old = *self; *self = k; return old // no semicolon"),
        CELL(
            "{type: 'int *', include: [stdlib.h], create: 'int *p = malloc(4); *p = 0; return p;'}",
            "__atomic_exchange_n(self, k, 0);"),
        CELL("{type: 'int[2]', include: [string.h], create: 'memset(self, 0, sizeof self)'}",
             "({ self[1] = self[0]; self[0] = k; self[1]; })"),
        CELL("{type: 'struct { void *home; int x; }', create: 'self.home = &self; self.x = 0;'}",
             "int old = self.x; self.x = k; return old + (self.home != &self);"),
    };
    g_autoptr(Rig) rig = rig_new();
    for (size_t i = 0; i < G_N_ELEMENTS(cases); i++)
        expect_passes(rig, cases[i]);
}

Test(build, leaves_the_user_every_name) {
    g_autoptr(Rig) rig = rig_new();
    expect_passes(
        rig, "spex: 1\nname: names\nconstants: {size: 3, index: 0x100000000}\nstate: {x: int}\n"
             "implementation:\n  include: [errno.h, string.h]\n"
             "  prelude: |\n    struct box { int size[size]; };\n"
             "    static int read(int a) { return a; }\n    int signal, write;\n"
             "  type: struct box\n  create: (struct box){0}\n"
             "operations:\n  create:\n    args: {errno: short, unix: short, at: bool}\n"
             "    returns: long\n    outputs: {linux: int}\n"
             "    call: linux = read(errno); return unix + size + index + self.size[0];\n"
             "    model: linux = errno; return unix + size + index;\n");
}

Test(build, passes_equal_strings_at_different_addresses) {
    const char *format = "spex: 1\nname: last\nstate: {x: set<string>}\n"
                         "implementation: {include: [string.h], type: const char *, create: NULL}\n"
                         "operations:\n  again:\n    args: {s: string}\n    returns: bool\n"
                         "    model: let same = s in x; x.clear(); x.add(s); return same;\n"
                         "    call: bool same = self && %s; self = s; return same;\n";
    g_autofree char *by_content = g_strdup_printf(format, "strcmp(self, s) == 0");
    g_autofree char *by_address = g_strdup_printf(format, "self == s");
    g_autoptr(Rig) rig = rig_new();
    expect_passes(rig, by_content);
    cr_assert_null(rig_try(rig, by_address));
    expect_within(rig_audit(rig, 0).finding, "again(\"s1\");  // expected true, got false");
}

Test(build, makes_pointers_that_are_aligned_and_readable) {
    g_autoptr(Rig) rig = rig_new();
    expect_passes(
        rig, "spex: 1\nname: echo\nstate: {x: int}\nimplementation: " INT(
                 "") "\n"
                     "operations:\n  echo:\n    args: {p: pointer}\n    returns: pointer\n"
                     "    model: return p;\n"
                     "    call: 'p ? (char *)p + (uintptr_t)p % 64 + ((char *)p)[63] : NULL'\n");
}

Test(build, narrows_no_result) {
    g_autoptr(Rig) rig = rig_new();
    cr_assert_null(
        rig_try(rig, CELL(INT(""), "long old = self; self = k; return old + (1L << 32);")));
    expect_within(rig_audit(rig, 0).finding, "4294967296 does not fit the declared type, int");
    cr_assert_null(rig_try(rig, "spex: 1\nname: out\nstate: {x: int}\nimplementation: " INT(
                                    "") "\n"
                                        "operations:\n  get:\n    outputs: {v: uint8_t}\n"
                                        "    call: v = self + 256\n    model: v = 0;\n"));
    expect_within(rig_audit(rig, 0).finding, "expected v = 0, got v = 256");
}

typedef struct {
    const char *yaml, *place, *cause;
} Mistake;

static void expect_mistakes_placed(void) {
    const Mistake mistakes[] = {
        {CELL(INT(""), "self + kk"), "case.yaml:11:18: ", "kk"},
        {CELL(INT(""), "|\n      self = k;\n      return  swop(k);"), "case.yaml:13:15: ", "swop"},
        {CELL(INT(""), "(void *)&self"), "case.yaml:11:", "declared to return int"},
        {CELL(INT(""), "k / 2.0"), "case.yaml:11:", "double"},
        {CELL(INT(""), "if (k) return 1;"), "case.yaml:11:", "return"},
        {CELL(INT(""), "(k"), "case.yaml:11:", "expected"},
        {CELL(INT("include: [broken.h]"), "k"), "broken.h:2:13: ", "nothing"},
        {CELL(INT("include: [macro.h]"), "1 + GET(k)"), "case.yaml:11:15: ", "missing"},
        {CELL(INT("include: [absent.h]"), "k"), "case.yaml:5:38: ", "absent.h"},
        {CELL(INT("sources: [absent.c]"), "k"), "case.yaml:5:38: ", "no file `absent.c`"},
        {CELL(INT("prelude: 'int f(int);'"), "f(k)"),
         "case.yaml:5:42: ", "`f` is declared but not"},
        {CELL(INT("libs: [-lspex-absent]"), "k"), "case.yaml:5:35: ", "-lspex-absent"},
        {CELL(INT("cflags: [-fabsent]"), "k"), "case.yaml:5:37: ", "-fabsent"},
        {CELL(INT("pkg-config: [glib-2.0, absent]"), "k"), "case.yaml:5:51: ", "`absent`"},
        {CELL("{type: thing *, create: '0'}", "k"), "case.yaml:5:10: ", "thing"},
    };
    g_autoptr(Rig) rig = rig_new();
    scratch_write(rig->scratch, "broken.h", "int fine;\n\tint also = nothing;\n");
    scratch_write(rig->scratch, "macro.h", "#define GET(k) (k + missing)\n");
    for (size_t i = 0; i < G_N_ELEMENTS(mistakes); i++) {
        const char *message = rig_try(rig, mistakes[i].yaml);
        expect_within(message, mistakes[i].place);
        expect_within(message, mistakes[i].cause);
        cr_expect(!message || !(strstr(message, "spex_") || strstr(message, "spex-harness")), "%s",
                  message);
    }
}

Test(build, places_the_errors_of_gcc) {
    g_setenv("CC", "gcc", TRUE);
    expect_mistakes_placed();
}

Test(build, places_the_errors_of_clang) {
    g_autofree char *clang = g_find_program_in_path("clang");
    if (!clang)
        cr_skip_test("clang is not installed");
    g_setenv("CC", "clang", TRUE);
    expect_mistakes_placed();
    g_autoptr(Rig) rig = rig_new();
    expect_passes(rig, CELL(INT(""), SWAP));
}

Test(build, says_that_there_is_no_compiler) {
    g_autoptr(Rig) rig = rig_new();
    g_setenv("CC", "spex-absent-cc -O2", TRUE);
    expect_within(rig_try(rig, CELL(INT(""), SWAP)), "case.yaml:5:3: error: no C compiler");
}

Test(build, honours_the_environment_and_strict_flags) {
    g_autoptr(Rig) rig = rig_new();
    g_setenv("CC", "cc -DA=1", TRUE);
    g_setenv("CFLAGS", "-std=c89 -pedantic-errors -Wall -Wextra -Werror -O2 '-DB=(1 + 1)'", TRUE);
    g_setenv("LDFLAGS", "-lm", TRUE);
    rig->options.preprocessor = (const char *const[]){"-DC=3", NULL};
    expect_passes(rig, CELL(INT("include: [math.h], cflags: [-DD=4 -DE=5]"),
                            "int old = self + (int)sqrt(k % 2 * (k % 2)) - (k & 1); self = k; "
                            "return old + A + B + C + D + E - 15;"));
}

static bool has_input(const Rig *rig, const char *ending) {
    for (guint i = 0; i < rig->inputs->len; i++)
        if (g_str_has_suffix(g_ptr_array_index(rig->inputs, i), ending))
            return true;
    return false;
}

Test(build, finds_and_lists_files_beside_the_description) {
    g_autoptr(Rig) rig = rig_new();
    Scratch *scratch = rig->scratch;
    scratch_write(scratch, "a b; $(c)/inc/deep.h", "int zero(void);\n");
    scratch_write(scratch, "a b; $(c)/forced.h", "#include \"forced_too.h\"\n");
    scratch_write(scratch, "a b; $(c)/forced_too.h", "int swap(int *, int);\n");
    scratch_write(scratch, "a b; $(c)/lib/zero.c", "int zero(void) { return 0; }\n");
    scratch_write(scratch, "a b; $(c)/-swap.c",
                  "#include <deep.h>\nint main(void) { return 1; }\n"
                  "int swap(int *x, int k) { int old = *x; *x = k; return old + zero(); }\n");
    scratch_run(scratch, "cc", "-shared", "-fPIC", "a b; $(c)/lib/zero.c", "-o",
                "a b; $(c)/lib/libzero.so");
    const char *path = scratch_write(
        scratch, "a b; $(c)/case.yaml",
        CELL(INT("sources: [-swap.c], cflags: [-I inc, -include, forced.h], libs: [-Llib, zero]"),
             "swap(&self, k)"));
    const char *message = rig_try_file(rig, path);
    cr_assert_null(message, "%s", message);
    cr_expect_null(rig_audit(rig, 0).finding);
    const char *const inputs[] = {"/-swap.c", "/inc/deep.h", "/forced_too.h", "/lib/libzero.so"};
    for (size_t i = 0; i < G_N_ELEMENTS(inputs); i++)
        cr_expect(has_input(rig, inputs[i]), "%s", inputs[i]);
    cr_expect_not(has_input(rig, "spex-harness.c"));
}
