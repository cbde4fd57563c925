#include "tests/support/project.h"
#include "tools/cli/command.h"
#include "tools/cli/options.h"

Test(usage, mistakes_exit_2_and_say_what_to_write) {
    static const char *const cases[][2] = {
        {"spex", "Usage: spex COMMAND"},
        {"spex lern x", "did you mean `learn`?"},
        {"spex learn", "needs FILE..."},
        {"spex learn x --timeuot 3", "did you mean `--timeout`?"},
        {"spex learn x -Z", "no option `-Z`"},
        {"spex learn x --seed", "--seed needs a value"},
        {"spex learn x --no-cache=1", "--no-cache takes no value"},
        {"spex learn x --jobs 0", "from 1 to"},
        {"spex learn x --seed -1", "a whole number"},
        {"spex learn x --timeout nan", "seconds, above 0"},
        {"spex learn x --timeout 1,5", "not `1,5`"},
        {"spex learn x --view state,args", "calls|args|state"},
        {"spex learn -- --view", "--view"},
        {"spex learn .", "no description in the folder"},
        {"spex learn x.c y.cpp", "x.c is a source file"},
        {"spex check x", "needs --against DIR"},
        {"spex check x --against . --shard 3/2", "I from 1 to N"},
        {"spex diff a b c", "`c` is one word too many"},
    };
    g_autoptr(Scratch) scratch = scratch_new();
    for (size_t i = 0; i < G_N_ELEMENTS(cases); i++) {
        const Ran ran = project_shell(scratch, cases[i][0]);
        expect_exit(2, ran);
        expect_within(ran.err, cases[i][1]);
        cr_expect_str_empty(ran.out);
    }
}

static void expect_documented(const Command *command, const char *text, const char *dashes) {
    for (const Option *const *option = command->options; *option; option++) {
        g_autoptr(GString) name = g_string_new(NULL);
        if ((*option)->name)
            g_string_printf(name, "--%s", (*option)->name);
        else
            g_string_printf(name, "-%c", (*option)->letter);
        g_string_replace(name, "-", dashes, 0);
        cr_expect(strstr(text, name->str), "`spex %s %s` is missing", command->name, name->str);
    }
}

Test(usage, help_the_man_page_and_the_docs_have_every_option) {
    g_autoptr(Scratch) scratch = scratch_new();
    const char *man = scratch_spex(scratch, "manual").out;
    const char *docs = scratch_read(scratch, SPEX_SOURCE_DIR "/docs/commands.md");
    for (const Command *const *command = command_list(); *command; command++) {
        expect_documented(*command, scratch_spex(scratch, (*command)->name, "--help").out, "-");
        expect_documented(*command, man, "\\-");
        expect_documented(*command, docs, "-");
    }
    const Ran typeset = project_shell(scratch, "spex manual | groff -man -Tascii -ww -P-cbou");
    expect_within(typeset.out, "spex check FILE... [SOURCE.c]... --against DIR");
    cr_expect_str_empty(typeset.err);
}

static const char *complete(Scratch *scratch, const char *words) {
    g_autofree char *script = g_strdup_printf(
        "source <(spex manual --format bash); COMP_WORDS=(spex %s)\n"
        "COMP_CWORD=$((${#COMP_WORDS[@]} - 1)); _spex; printf '%%s ' \"${COMPREPLY[@]}\"",
        words);
    return project_shell(scratch, script).out;
}

Test(usage, bash_completes_commands_options_and_values) {
    g_autoptr(Scratch) project = project_new();
    cr_expect_str_eq(complete(project, "le"), "learn ");
    cr_expect_str_eq(complete(project, "learn --no"), "--no-model --no-infer --no-cache ");
    cr_expect_str_eq(complete(project, "learn --view a"), "args all ");
    cr_expect_str_eq(complete(project, "diff --format = m"), "markdown ");
    cr_expect_str_eq(complete(project, "check --against ''"), "second ");
    cr_expect_str_eq(complete(project, "learn --no-cache box.y"), "box.yaml ");
}

static char *joined(const char *const *words) {
    return g_strjoinv(" ", (char **)words);
}

Test(usage, the_words_of_a_library_are_told_from_the_operands) {
    char *argv[] = {"verify",     "x.h",     "/s/x.c", "/s/y.cxx",   "add",      "get",
                    "a.c == b.c", "-lm",     "-L/lib", "--only=f,g", "--only=h", "--pkg-config=z",
                    "-p/b",       "--type=t"};
    const Command *const *verify = command_list();
    while (!g_str_equal((*verify)->name, "verify"))
        verify++;
    g_autoptr(Arguments) arguments = arguments_parse(*verify, G_N_ELEMENTS(argv), argv, NULL);
    cr_assert(arguments);
    expect_text(arguments_operand(arguments, 3), "a.c == b.c");
    g_autoptr(Arena) arena = arena_new();
    const LibraryOptions library = options_library(arena, arguments);
    expect_text(arena_own(arena, joined(library.sources), g_free), "/s/x.c /s/y.cxx");
    expect_text(arena_own(arena, joined(library.libs), g_free), "-L/lib -lm");
    expect_text(arena_own(arena, joined(library.only), g_free), "f g h");
    expect_text(library.packages[0], "z");
    expect_text(library.build_folder, "/b");
    expect_text(library.type, "t");
    cr_expect_null(library.skip);
}
