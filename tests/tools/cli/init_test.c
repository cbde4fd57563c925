/* A header with no tags, through the command line. */
#include "tests/support/project.h"

static Scratch *library_new(void) {
    Scratch *scratch = scratch_new();
    scratch_write(scratch, "include/tally.h",
                  "typedef struct tally tally;\ntally *tally_new(void);\nvoid tally_free(tally "
                  "*t);\nvoid tally_set(tally *t, int v);\nint tally_get(tally *t);\n");
    scratch_write(
        scratch, "far/away/code.c",
        "#include \"tally.h\"\n#include <stdio.h>\n#include <stdlib.h>\nstruct tally { int v; };\n"
        "tally *tally_new(void) { return calloc(1, sizeof(tally)); }\nvoid tally_free(tally *t) { "
        "free(t); }\n"
        "void tally_set(tally *t, int v) { t->v = v; }\nint tally_get(tally *t) { return t->v; "
        "}\n");
    return scratch;
}

#define WORDS " include/tally.h far/away/code.c -Iinclude"

Test(init, its_draft_gives_the_table_that_the_header_gives) {
    g_autoptr(Scratch) scratch = library_new();
    const Ran direct = project_shell(scratch, "spex learn" WORDS);
    expect_exit(0, direct);
    expect_within(direct.err, "`spex init` with the same words");
    expect_text(project_shell(scratch, "spex learn" WORDS).err, direct.err);
    const Ran drafted =
        project_shell(scratch, "spex init -o far/tally.yaml" WORDS " && spex learn far/tally.yaml");
    expect_exit(0, drafted);
    expect_text(drafted.out, direct.out);
    const Ran fewer = project_shell(scratch, "spex learn --skip tally_set" WORDS);
    cr_expect_str_neq(fewer.out, direct.out, "the cache ignored --skip");
}

Test(init, writes_a_guess_where_the_code_cannot_be_run) {
    g_autoptr(Scratch) scratch = library_new();
    scratch_write(scratch, "far/away/code.c", "#error unfinished\n");
    const Ran tried = project_shell(scratch, "spex init" WORDS);
    expect_exit(0, tried);
    expect_within(tried.err, "unfinished");
    expect_within(tried.out, "tally_set(self, v)");
    const Ran untried = project_shell(scratch, "spex init --no-run" WORDS);
    expect_text(untried.out, tried.out);
    expect_text(untried.err, "");
}
