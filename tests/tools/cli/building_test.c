/* What docs/building.md promises of the whole program. */
#include "tests/support/project.h"

/* A flag whose code is in C++, and is wrong where NDEBUG is defined or ON is not 1. */
static Scratch *cxx_project(void) {
    Scratch *project = scratch_new();
    scratch_write(project, "flag.h",
                  "#include <on.h>\n"
                  "/** @spex structure flag\n@spex state on: bool\n@spex create */\n"
                  "typedef struct { int on; } flag;\n"
                  "/** @spex op\non = true; */\nvoid flag_set(flag *f);\n"
                  "/** @spex op\nreturn on ? ON : 0; */\nint flag_get(flag *f);\n");
    scratch_write(project, "config/on.h", "#define ON LEVEL\n");
    scratch_write(project, "config/value.hh", "constexpr int value = 1;\n");
    scratch_write(project, "flag.cpp",
                  "#include <cassert>\n#include <vector>\n#include <value.hh>\n"
                  "extern \"C\" {\n#include \"flag.h\"\n}\n"
                  "void flag_set(flag *f) { assert((f->on = value)); }\n"
                  "int flag_get(flag *f) { return std::vector<int>{f->on}.at(0); }\n");
    scratch_write(project, "b/compile_commands.json",
                  "[{\"directory\": \"..\", \"file\": \"flag.cpp\", \"command\": "
                  "\"c++ -Iconfig '-DLEVEL=(2 -1)' -std=c++14 -O0 -c flag.cpp\"}]");
    return project;
}

#define LEARN "spex learn flag.h flag.cpp -p b --jobs 1"

Test(building, takes_the_flags_of_the_build_and_sees_them_change) {
    g_autoptr(Scratch) project = cxx_project();
    expect_exit(0, project_shell(project, LEARN));
    project_edit(project, "b/compile_commands.json", "-O0", "-DNDEBUG");
    expect_exit(1, project_shell(project, LEARN));
    scratch_write(project, "b/compile_commands.json", "[]");
    const Ran ran = project_shell(project, LEARN);
    expect_exit(2, ran);
    expect_within(ran.err, "compiles no source of this code");
}

Test(building, sees_a_change_to_cxx_and_replays_it) {
    g_autoptr(Scratch) project = cxx_project();
    expect_exit(0, project_shell(project, LEARN));
    project_edit(project, "config/value.hh", "1", "2");
    expect_exit(1, project_shell(project, LEARN " --replay replay.c"));
    const Ran replayed = project_shell(project, "sed -n 's/^ \\*   //p' replay.c | head -1 | sh");
    expect_exit(1, replayed);
    expect_within(replayed.out, "flag_get");
}

Test(building, learns_the_manuals_concurrent_map) {
    g_autoptr(Scratch) scratch = scratch_new();
    const Ran ran = scratch_spex(scratch, "learn", (SPEX_SOURCE_DIR "/docs/building/cuckoo_map.h"),
                                 (SPEX_SOURCE_DIR "/docs/building/cuckoo_map.cc"), "--view", "args",
                                 "--pair", "insert,erase", "--format", "json", "--no-cache");
    expect_exit(0, ran);
    expect_within(ran.out, "\"condition\": \"a.key != b.key\"");
}
