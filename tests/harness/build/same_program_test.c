/* libclang reads a header and another compiler builds it. Both must see the same C. */
#include "ops/read/header/resource_folder.h"
#include "tests/harness/fixture.h"

/* A header whose one operation returns VALUE, in the code and in the model. */
static const char *try_header(Rig *rig, const char *name, const char *top, const char *tags) {
    g_autofree char *text =
        g_strdup_printf("%s\n/** @spex structure box\n@spex state n: int\n@spex create\n%s */\n"
                        "typedef struct { int n; } box;\n/** @spex op\nreturn VALUE; */\n"
                        "static inline long box_get(box *b) { return b->n + VALUE; }\n",
                        top, tags);
    return rig_try_file(rig, scratch_write(rig->scratch, name, text));
}

static void expect_value(Rig *rig, const char *message, Number value) {
    cr_assert_null(message, "%s", message);
    cr_expect(((const Constant *)rig->description->constants->pdata[0])->value == value);
    const Audited audited = rig_audit(rig, 0);
    cr_expect_null(audited.finding, "%s", audited.finding);
}

Test(same_program, flags_change_macros_for_both) {
    static const char *const cases[][2] = {
        {"-O2", "defined __OPTIMIZE__"},
        {"-ffast-math -fconserve-stack", "defined __FAST_MATH__"}, /* the second is gcc's alone */
        {"-fno-pie", "!defined __PIE__"},
        {"-Wp,-DON=2", "ON == 2"},
#ifdef __x86_64__
        {"-msse4.2", "defined __SSE4_2__"},
#endif
    };
    g_autoptr(Rig) rig = rig_new();
    g_setenv("CC", "gcc", TRUE);
    for (size_t i = 0; i < G_N_ELEMENTS(cases); i++) {
        g_autofree char *tags = g_strconcat("@spex cflags ", cases[i][0], NULL);
        g_autofree char *top =
            g_strdup_printf("#if %s\n#define VALUE 1\n#else\n#define VALUE 2\n#endif", cases[i][1]);
        expect_value(rig, try_header(rig, "box.h", top, tags), 1);
    }
}

Test(same_program, refuses_a_constant_on_which_they_differ) {
    static const char *const tops[] = {
        "#if defined __clang__ == READ_BY_CLANG\nenum { VALUE = 1 };\n#else\nenum { VALUE = 2 "
        "};\n#endif",
        "#if defined __clang__ == READ_BY_CLANG\nstatic const int VALUE = 1;\n#else\n"
        "static const int VALUE = 2;\n#endif"};
    g_autoptr(Rig) rig = rig_new();
    g_setenv("CC", "gcc -DREAD_BY_CLANG=1", TRUE);
    for (size_t i = 0; i < G_N_ELEMENTS(tops); i++)
        expect_within(try_header(rig, "box.h", tops[i], ""), "libclang reads `VALUE` as 1, but");
    expect_value(rig, try_header(rig, "box.h", "static const int VALUE = -3;", ""), -3);
    g_setenv("CC", "clang -DREAD_BY_CLANG=1", TRUE);
    expect_value(rig, try_header(rig, "box.h", tops[1], ""), 1);
    expect_within(
        try_header(rig, "box.h", "#define VALUE __INCLUDE_LEVEL__ + sizeof __BASE_FILE__", ""),
        "libclang reads `VALUE`");
}

Test(same_program, the_named_header_is_not_the_systems) {
    static const char *const sources[] = {
        "#include \"search.h\"\n#include <search.h>\nbox own;\nENTRY theirs;\n",
        "#include <search.h>\nbox own;\n"};
    g_autoptr(Rig) rig = rig_new();
    for (size_t i = 0; i < 2 * G_N_ELEMENTS(sources); i++) {
        g_setenv("CC", i % 2 ? "clang" : "gcc", TRUE);
        scratch_write(rig->scratch, "src/code.c", sources[i / 2]);
        expect_value(rig,
                     try_header(rig, "search.h", "#define VALUE 1", "@spex sources src/code.c"), 1);
    }
}

Test(same_program, the_systems_headers_keep_their_own) {
    g_autoptr(Rig) rig = rig_new();
    expect_value(rig,
                 try_header(rig, "time.h",
                            "#include <pthread.h>\n#define VALUE (sizeof(struct tm) > 0)", ""),
                 1);
}

Test(same_program, a_header_finds_the_rest_of_its_folder) {
    g_autoptr(Rig) rig = rig_new();
    scratch_write(rig->scratch, "include/net/if.h", "#define VALUE 4\n");
    expect_value(rig, try_header(rig, "include/net/box.h", "#include <net/if.h>", ""), 4);
}

#ifdef __x86_64__
Test(same_program, refuses_a_32_bit_target) {
    g_autoptr(Rig) rig = rig_new();
    expect_within(rig_try(rig, "spex: 1\nname: x\nimplementation: {type: int, create: '0', cflags: "
                               "[-m32]}\noperations: {f: {call: self++}}\n"),
                  "spex needs a 64-bit target; leave -m32");
    scratch_write(rig->scratch, "box.h", "#include <stdio.h>\n");
    const Ran ran = scratch_run(rig->scratch, "env", "CC=cc -m32", SPEX_PROGRAM, "learn", "box.h");
    cr_expect_eq(ran.status, 2);
    expect_within(ran.err, "spex needs a 64-bit target; leave -m32");
}
#endif

Test(same_program, a_moved_libclang_has_its_resource_folder) {
    g_autoptr(Scratch) scratch = scratch_new();
    g_autoptr(Arena) arena = arena_new();
    const char *library = scratch_write(scratch, "lib/libclang.so.98.1", "");
    scratch_write(scratch, "lib/clang/97/include/stddef.h", "");
    cr_expect_null(resource_folder_find(arena, library));
    scratch_write(scratch, "lib/clang/98.1.0/include/stddef.h", "");
    expect_text(resource_folder_find(arena, library), scratch_path(scratch, "lib/clang/98.1.0"));
}
