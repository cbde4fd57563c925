#include "ops/toolchain/compile_commands.h"
#include "tests/support/expect.h"
#include "tests/support/scratch.h"

/* The flags for include/x.h and `source`, with paths from the folder; or the error. */
static const char *look_up(Scratch *scratch, const char *json, const char *source) {
    g_autoptr(Arena) arena = arena_new();
    g_autoptr(GError) error = NULL;
    GPtrArray *headers = arena_list(arena), *sources = arena_list(arena);
    g_ptr_array_add(headers, (char *)scratch_write(scratch, "include/x.h", ""));
    if (source)
        g_ptr_array_add(sources, (char *)scratch_path(scratch, source));
    if (json)
        scratch_write(scratch, "b/compile_commands.json", json);
    const CompileQuery query = {scratch_path(scratch, "b"), headers, sources, NULL, {0}};
    CompileFlags found;
    GString *out = g_string_new(NULL);
    if (compile_commands_find(arena, &query, &found, &error)) {
        LIST_FOR_EACH (const char, flag, found.flags)
            g_string_append_printf(out, "%s|", flag);
        g_string_append(out, found.has_rival ? "rival" : "");
    } else {
        g_string_append(out, error->message);
    }
    g_string_replace(out, arena_printf(arena, "%s/", scratch->path), "", 0);
    g_ptr_array_add(scratch->owned, out->str);
    return g_string_free(out, FALSE);
}

#define ENTRY(file, command)                                                                       \
    "{\"directory\": \".\", \"file\": \"../" file "\", \"command\": \"" command "\"}"

Test(compile_commands, keeps_what_changes_the_code) {
    g_autoptr(Scratch) scratch = scratch_new();
    scratch_write(scratch, "b/more.rsp", "-Iinc '-DB=1 -2'\n");
    expect_text(
        look_up(scratch,
                "[" ENTRY("x.c", "ccache cc -DA=\\\\\\\"a\\\\\\\" @more.rsp -O3 -DNDEBUG -g "
                                 "-Wall -Werror -MD -MF x.d -o x.o -c ../x.c -std=c11") "]",
                "x.c"),
        "-DA=\"a\"|-I|b/inc|-DB=1 -2|-O3|-DNDEBUG|-std=c11|");
    expect_text(
        look_up(scratch,
                "\xef\xbb\xbf[{\"directory\": \"..\", \"file\": \"x.c\", \"command\": \"no\","
                "\"arguments\": [\"cc\", \"-DA=a 'b\", \"-flto\", \"x.c\"]}]",
                "x.c"),
        "-DA=a 'b|");
    expect_text(look_up(scratch,
                        "[" ENTRY("x.c", "cc -D A ../x.c y.c z.o -l m -shared -Xclang -include-pch "
                                         "-Xclang p.pch -Xclang -include -Xclang p.h") "]",
                        "x.c"),
                "-D|A|-include|p.h|");
}

Test(compile_commands, takes_the_entry_that_goes_with_the_header) {
#define STRANGER ENTRY("other/x.c", "cc -O0")
#define SEES ENTRY("app/main.c", "cc -O1 -I../include")
#define INCLUDES ENTRY("app/user.c", "cc -O2")
#define NAMESAKE ENTRY("src/x.c", "cc -O3")
    g_autoptr(Scratch) scratch = scratch_new();
    scratch_write(scratch, "other/x.h", "");
    scratch_write(scratch, "other/x.c", "#include \"x.h\"\n");
    scratch_write(scratch, "app/user.c", "#include <x.h>\n");
    scratch_write(scratch, "src/x.c", "#include \"../include/x.h\"\n");
    expect_within(look_up(scratch, "[" STRANGER "]", NULL), "compiles no source of this code");
    expect_text(look_up(scratch, "[" STRANGER "," SEES "]", NULL), "-O1|-I|b/../include|");
    expect_text(look_up(scratch, "[" SEES "," INCLUDES "]", NULL), "-O2|");
    expect_text(look_up(scratch, "[" STRANGER "," INCLUDES "," NAMESAKE "]", NULL), "-O3|");
    expect_text(look_up(scratch, NULL, "app/user.c"), "-O2|");
    expect_text(look_up(scratch, "[" NAMESAKE "," ENTRY("src/x.c", "cc -Os") "]", NULL),
                "-O3|rival");
}

Test(compile_commands, says_what_is_wrong) {
    static const char *const cases[][2] = {
        {NULL, "CMAKE_EXPORT_COMPILE_COMMANDS"},
        {"[\n{\"file\" 1}]", "b/compile_commands.json:2:9: error: this is not JSON"},
        {"{}", "should be a list"},
        {"[" NAMESAKE ", 3]", "entry 2 needs the strings `directory` and `file`"},
        {"[{\"directory\": \".\", \"file\": \"x.c\", \"arguments\": [1]}]", "needs `arguments`"},
        {"[" ENTRY("x.c", "cc '-O2") "]", "entry 1 has a quote that is not closed"},
        {"[" ENTRY("x.c", "cc @loop") "]", "takes flags from b/loop, which cannot be read"},
    };
    g_autoptr(Scratch) scratch = scratch_new();
    scratch_write(scratch, "b/loop", "@loop");
    for (size_t i = 0; i < G_N_ELEMENTS(cases); i++)
        expect_within(look_up(scratch, cases[i][0], "x.c"), cases[i][1]);
}
