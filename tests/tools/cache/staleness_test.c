/* Each test fills the cache, sees that it answers, then breaks the code by a route of its own. */
#include "tests/support/project.h"

#define LEARN "CC=$PWD/logging-cc spex learn box.yaml --format json"

static Scratch *logging_project(void) {
    Scratch *project = project_new();
    scratch_write(project, "logging-cc", "#!/bin/sh\necho >>\"$0.log\"\nexec cc \"$@\"\n");
    expect_exit(0, project_shell(project, "chmod +x logging-cc"));
    return project;
}

static void expect_hit(Scratch *project, const char *command, const char *output) {
    scratch_write(project, "logging-cc.log", "");
    const Ran ran = project_shell(project, command);
    expect_exit(0, ran);
    cr_expect_str_eq(ran.out, output);
    cr_expect_str_empty(scratch_read(project, "logging-cc.log"), "the compiler was run");
}

/* Returns the result. */
static const char *fill_cache(Scratch *project, const char *command) {
    const Ran cold = project_shell(project, command);
    expect_exit(0, cold);
    expect_hit(project, command, cold.out);
    return cold.out;
}

Test(staleness, goes_by_content_and_not_by_time) {
    g_autoptr(Scratch) project = logging_project();
    const char *result = fill_cache(project, LEARN);
    expect_hit(project, "touch box.h box.yaml unrelated.h; " LEARN, result);
    expect_exit(1, project_shell(project, "cp -p second/tuning.h was;"
                                          "sed s/0/1/ was >second/tuning.h;"
                                          "touch -r was second/tuning.h;" LEARN));
}

Test(staleness, sees_a_new_header_that_shadows_an_included_one) {
    g_autoptr(Scratch) project = logging_project();
    fill_cache(project, LEARN);
    scratch_write(project, "first/tuning.h", "#define FAULT 1\n");
    expect_exit(1, project_shell(project, LEARN));
}

Test(staleness, sees_a_new_header_that_is_only_asked_about) {
    g_autoptr(Scratch) project = logging_project();
    project_edit(project, "second/tuning.h", "#ifndef",
                 "#if __has_include(<local/on.h>)\n#define FAULT 1\n#endif\n#ifndef");
    fill_cache(project, LEARN);
    scratch_write(project, "first/local/on.h", "");
    expect_exit(1, project_shell(project, LEARN));
}

Test(staleness, sees_flags_the_environment_and_the_compiler) {
    g_autoptr(Scratch) project = logging_project();
    project_edit(project, "box.yaml", "-Ifirst, -Isecond", "-idirafter, second");
    scratch_write(project, "faulty/tuning.h", "#define FAULT 1\n");
    fill_cache(project, LEARN);
    expect_exit(1, project_shell(project, "CFLAGS=-DFAULT=1 " LEARN));
    expect_exit(1, project_shell(project, "CPATH=$PWD/faulty " LEARN));
    expect_exit(1, project_shell(project, LEARN " -DFAULT=1"));
    fill_cache(project, LEARN);
    project_edit(project, "logging-cc", "exec cc", "exec cc -DFAULT=1");
    expect_exit(1, project_shell(project, LEARN));
}

Test(staleness, sees_what_pkg_config_says) {
    g_autoptr(Scratch) project = logging_project();
    project_edit(project, "box.yaml", "  type:", "  pkg-config: [tuning]\n  type:");
    scratch_write(project, "pc/tuning.pc",
                  "Name: tuning\nDescription: -\nVersion: 1\nCflags: -DFAULT=0\n");
    fill_cache(project, "PKG_CONFIG_PATH=$PWD/pc " LEARN);
    project_edit(project, "pc/tuning.pc", "FAULT=0", "FAULT=1");
    expect_exit(1, project_shell(project, "PKG_CONFIG_PATH=$PWD/pc " LEARN));
}

/* FAULT comes from a function in lib/libfault. */
static Scratch *library_project(void) {
    Scratch *project = logging_project();
    scratch_write(project, "second/tuning.h", "int fault(void);\n#define FAULT fault()\n");
    project_edit(project, "box.yaml", "  type:", "  libs: [-Learly, -Llib, -lfault]\n  type:");
    scratch_write(project, "fault.c", "int fault(void) { return VALUE; }\n");
    expect_exit(0, project_shell(project, "mkdir early lib elsewhere"));
    return project;
}

#define SHARED(value, path) "cc -shared -fPIC -DVALUE=" value " fault.c -o " path " && "
#define STATIC(value, path) "cc -c -fPIC -DVALUE=" value " fault.c && ar rc " path " fault.o && "

Test(staleness, sees_a_swapped_static_library) {
    g_autoptr(Scratch) project = library_project();
    expect_exit(0, project_shell(project, STATIC("0", "lib/libfault.a") "true"));
    fill_cache(project, LEARN);
    expect_exit(1, project_shell(project, STATIC("1", "lib/libfault.a") LEARN));
}

Test(staleness, sees_a_new_member_of_a_thin_archive) {
    g_autoptr(Scratch) project = library_project();
    expect_exit(0,
                project_shell(project, "cc -c -DVALUE=0 fault.c && ar rcT lib/libfault.a fault.o"));
    fill_cache(project, LEARN);
    expect_exit(1, project_shell(project, "cc -c -DVALUE=1 fault.c && " LEARN));
}

Test(staleness, sees_a_file_that_the_assembler_reads) {
    g_autoptr(Scratch) project = logging_project();
    scratch_write(project, "second/tuning.h",
                  "__asm__(\".pushsection .rodata; blob: .incbin \\\"blob\\\"; .popsection\");\n"
                  "extern const char blob[];\n#define FAULT (blob[0] - '0')\n");
    expect_exit(0, project_shell(project, "echo 0 >blob && " LEARN));
    expect_exit(1, project_shell(project, "echo 1 >blob && " LEARN));
}

Test(staleness, sees_a_swapped_or_shadowed_shared_library) {
    g_autoptr(Scratch) project = library_project();
    expect_exit(0, project_shell(project, SHARED("0", "lib/libfault.so") "true"));
    fill_cache(project, LEARN);
    expect_exit(1, project_shell(project, SHARED("1", "lib/libfault.so") LEARN));
    expect_exit(0, project_shell(project, SHARED("0", "lib/libfault.so") "true"));
    fill_cache(project, LEARN);
    expect_exit(1, project_shell(project, STATIC("1", "early/libfault.a") LEARN));
}

Test(staleness, sees_a_library_that_only_the_loader_finds) {
    g_autoptr(Scratch) project = library_project();
    expect_exit(0, project_shell(project, SHARED("0", "lib/libfault.so") "true"));
    fill_cache(project, "LD_LIBRARY_PATH=$PWD/elsewhere " LEARN);
    expect_exit(1, project_shell(project,
                                 SHARED("1", "elsewhere/libfault.so") "LD_LIBRARY_PATH="
                                                                      "$PWD/elsewhere " LEARN));
}

Test(staleness, sees_a_link_that_now_points_at_another_folder) {
    g_autoptr(Scratch) project = logging_project();
    expect_exit(0, project_shell(project, "mv second good; cp -r good bad; ln -s good second;"
                                          "sed -i s/0/1/ bad/tuning.h"));
    fill_cache(project, LEARN);
    expect_exit(1, project_shell(project, "ln -sfn bad second;" LEARN));
}

Test(staleness, keeps_the_proofs_when_only_the_code_changes) {
    g_autoptr(Scratch) project = logging_project();
    const char *result = fill_cache(project, LEARN);
    /* The entry with the questions is written again only if something had to be proved. */
    const char *stamp = "stat -c '%n %w' $(grep -l '\"asked\"' cache/spex/*)";
    const char *before = project_shell(project, stamp).out;
    project_edit(project, "box.h", "k > old", "k >= old");
    cr_expect_str_eq(project_shell(project, LEARN).out, result);
    cr_expect_str_not_empty(scratch_read(project, "logging-cc.log"));
    cr_expect_str_not_empty(before);
    cr_expect_str_eq(project_shell(project, stamp).out, before);
}

Test(staleness, survives_damage_a_useless_folder_and_runs_at_once) {
    g_autoptr(Scratch) project = logging_project();
    const Ran together = project_shell(project, LEARN " >one & " LEARN " && wait $!");
    expect_exit(0, together);
    cr_expect_str_eq(scratch_read(project, "one"), together.out);
    cr_expect_str_eq(project_shell(project, "sed -i 's/<=/>=/g' cache/spex/*;" LEARN).out,
                     together.out);
    const Ran uncachable = project_shell(project, "XDG_CACHE_HOME=$PWD/box.h " LEARN);
    cr_expect_str_eq(uncachable.out, together.out);
    cr_expect_str_empty(uncachable.err);
}

Test(staleness, replays_a_failing_script_that_the_audit_would_not_find_again) {
    g_autoptr(Scratch) project = logging_project();
    /* The audit tries the numbers that it sees in the model, which then loses this one. */
    project_edit(project, "box.h", "return old;", "return old + (k == 7654321);");
    project_edit(project, "box.yaml", "return old;", "if (k == 7654321) return old; return old;");
    expect_exit(1, project_shell(project, LEARN));
    project_edit(project, "box.h", "k == 7654321",
                 "(k * 2654435761U >> 3 ^ k * 40503U) == 1041157835U");
    project_edit(project, "box.yaml", "if (k == 7654321) return old; ", "");
    expect_exit(0, project_shell(project, LEARN " --no-cache"));
    const Ran ran = project_shell(project, LEARN " --seed 9");
    expect_exit(1, ran);
    expect_within(ran.err, "box_set(&self, 7654321)");
}
