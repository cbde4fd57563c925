/* Finding the code behind a header, and building what can be built of it. */
#include "harness/build/lenient.h"
#include "ops/read/read.h"
#include "tests/harness/fixture.h"

#define DECLARATIONS "int first(void);\nint second(void);\nint third(void);\n"
#define DEFINITIONS                                                                                \
    "int first(void) { return 1; }\nint second(void) { return 2; }\n"                              \
    "int third(void) { return 3; }\n"

/* The first `count` operations must give their numbers, and any other must have a false guard. */
static void expect_results(Rig *rig, size_t count) {
    g_autoptr(Runner) runner = runner_new(rig->description, rig->directory);
    g_autoptr(Script) script = rig_script(rig, "a;b;c");
    Run run = {.script = script};
    cr_assert(runner_run(runner, &run, 1, RUN_ALONE, NULL));
    cr_expect_eq(run.outcome.kind, count == 3 ? OUTCOME_OK : OUTCOME_GUARDED);
    cr_assert_eq(run.outcome.calls, count);
    for (size_t i = 0; i < count; i++)
        cr_expect(script_get(script, i).values[0] == (Value)i + 1);
}

/* Builds operations that return first(), second() and `last`, with `header` included. Gives the
 * error, or the report with paths from the rig's folder. */
static const char *build(Rig *rig, const char *header, const char *last) {
    g_autoptr(Arena) arena = arena_new();
    g_autoptr(GError) error = NULL;
    const char *yaml =
        arena_printf(arena,
                     "spex: 1\nname: x\nstate: {n: int}\n"
                     "implementation: {include: [%s], type: int, create: '0'}\noperations:\n"
                     "  a: {returns: int, model: return 1;, call: first()}\n"
                     "  b: {returns: int, model: return 2;, call: second()}\n"
                     "  c: {returns: int, model: return 3;, call: '%s'}\n",
                     header, last);
    g_clear_pointer(&rig->description, description_free);
    rig->description = read_yaml_text(scratch_path(rig->scratch, "x.yaml"), yaml, &error);
    cr_assert(rig->description, "%s", error->message);
    rig->directory = g_mkdtemp((char *)scratch_path(rig->scratch, ".built-XXXXXX"));
    BuildReport report;
    GString *out = g_string_new(NULL);
    if (harness_build_leniently(arena, rig->description, NULL, rig->directory, &report, &error)) {
        const GPtrArray *const lists[] = {report.sources, report.cflags, report.libs};
        for (size_t i = 0; i < G_N_ELEMENTS(lists); i++)
            LIST_FOR_EACH (const char, word, lists[i])
                g_string_append_printf(out, "%s ", word);
        for (size_t i = 0; i < rig->description->operations->len; i++)
            if (report.failures[i])
                g_string_append_printf(out, "[%zu: %s]", i, report.failures[i]);
        expect_results(rig, report.failures[2] ? 2 : 3);
    } else {
        g_string_append(out, error->message);
    }
    g_string_replace(out, scratch_path(rig->scratch, "x.yaml"), "x.yaml", 0);
    g_string_replace(out, arena_printf(arena, "%s/", rig->scratch->path), "", 0);
    g_ptr_array_add(rig->scratch->owned, out->str);
    return g_strchomp(g_string_free(out, FALSE));
}

Test(lenient, follows_symbols_through_a_project) {
    g_autoptr(Rig) rig = rig_new();
    scratch_write(rig->scratch, "p/include/x/x.h", DECLARATIONS);
    scratch_write(rig->scratch, "p/src/core.c",
                  "#include <x/x.h>\n#include \"detail.h\"\n#include <math.h>\n"
                  "int first(void) { volatile double d = 1; return (int)pow(d, one); }\n"
                  "int second(void) { return two(); }\nint third(void) { return 3; }\n");
    scratch_write(rig->scratch, "p/private/detail.h", "int two(void);\nextern int one;\n");
    scratch_write(rig->scratch, "p/src/deep/numbers.c", "int\ntwo(void)\n{ return 2; }\n");
    scratch_write(rig->scratch, "p/src/tables.c", "int one = 1;\n");
    scratch_write(rig->scratch, "p/src/unused.c", "int other(void) { return first(); }\n");
    scratch_write(rig->scratch, "p/src/core_test.c", DEFINITIONS);
    scratch_write(rig->scratch, "p/examples/x.c", DEFINITIONS);
    expect_text(build(rig, "p/include/x/x.h", "third()"),
                "p/src/core.c p/src/tables.c p/src/deep/numbers.c -Ip/include -Ip/private -lm");
}

Test(lenient, chooses_among_definitions_only_with_a_reason) {
    g_autoptr(Rig) rig = rig_new();
    scratch_write(rig->scratch, ".git", "");
    scratch_write(rig->scratch, "new/x.h", DECLARATIONS);
    scratch_write(rig->scratch, "old/x.h", DECLARATIONS);
    scratch_write(rig->scratch, "old/x.c", "#include \"x.h\"\n" DEFINITIONS);
    scratch_write(rig->scratch, "new/unrelated/y.c", DEFINITIONS);
    expect_within(build(rig, "new/x.h", "third()"), "nothing defines `first`, `second`, `third`");
    scratch_write(rig->scratch, "new/locked.c", DEFINITIONS);
    scratch_write(rig->scratch, "new/windows.c", "#ifdef _WIN32\n" DEFINITIONS "#endif\n");
    expect_text(build(rig, "new/x.h", "third()"), "new/locked.c");
    scratch_write(rig->scratch, "new/waitfree.c", DEFINITIONS);
    expect_within(build(rig, "new/x.h", "third()"), "both in new/locked.c and in new/waitfree.c");
    scratch_write(rig->scratch, "new/x.c", DEFINITIONS);
    expect_text(build(rig, "new/x.h", "third()"), "new/x.c");
}

Test(lenient, prefers_the_library_to_libc) {
    g_autoptr(Rig) rig = rig_new();
    scratch_write(rig->scratch, "x.h", DEFINITIONS "int rand(void);\n");
    scratch_write(rig->scratch, "x.c", "int rand(void) { return 3; }\n");
    expect_text(build(rig, "x.h", "rand()"), "x.c");
}

Test(lenient, turns_on_a_single_header) {
    g_autoptr(Rig) rig = rig_new();
    scratch_write(rig->scratch, "x.h",
                  DECLARATIONS "#ifdef OTHER_IMPL\n#endif\n"
                               "#if defined(X_IMPLEMENTATION)\n" DEFINITIONS "#endif\n");
    expect_text(build(rig, "x.h", "third()"), "-DX_IMPLEMENTATION");
}

Test(lenient, finds_cxx) {
    g_autoptr(Rig) rig = rig_new();
    scratch_write(rig->scratch, "x.h", DECLARATIONS "int three(void);\n");
    scratch_write(rig->scratch, "code.cc",
                  "extern \"C\" {\n" DEFINITIONS
                  "int three() noexcept { try { throw 3; } catch (int n) { return n; } }\n}\n");
    expect_text(build(rig, "x.h", "three()"), "code.cc");
}

Test(lenient, makes_stubs_of_what_cannot_be_built) {
    g_autoptr(Rig) rig = rig_new();
    scratch_write(rig->scratch, "x.h",
                  DECLARATIONS "int absent(void), hooked(void);\n#define BAD third(1)\n"
                               "static inline int wrapped(void) { return absent(); }\n");
    scratch_write(rig->scratch, "x.c", DEFINITIONS);
    expect_within(build(rig, "x.h", "BAD"), "x.c [2: its call does not compile: too many arg");
    expect_text(build(rig, "x.h", "wrapped()"), "x.c [2: nothing defines `absent`]");
    scratch_write(rig->scratch, "x.c",
                  DEFINITIONS "int hook(void);\nint hooked(void) { return hook(); }\n");
    expect_text(build(rig, "x.h", "hooked()"), "x.c -ffunction-sections -fdata-sections "
                                               "-Wl,--gc-sections [2: nothing defines `hook`]");
}

Test(lenient, says_why_a_source_was_no_use) {
    g_autoptr(Rig) rig = rig_new();
    scratch_write(rig->scratch, "x.h", DECLARATIONS);
    expect_within(build(rig, "x.h", "third()"), "--pkg-config");
    scratch_write(rig->scratch, "x.c", "#include \"made_by_configure.h\"\n" DEFINITIONS);
    const char *message = build(rig, "x.h", "third()");
    expect_within(message, "x.c:1:10: error: ");
    expect_within(message, "took x.c for the source of `first`");
}
