#include "tests/support/project.h"

/* The installed tree is moved, so that nothing can rest on where it was built or put. */
static Scratch *project_beside_installation(void) {
    Scratch *project = project_new();
    expect_exit(0, scratch_run(project, "cmake", "--install", SPEX_BUILD_DIR, "--prefix",
                               scratch_path(project, "staged")));
    expect_exit(0, project_shell(project, "mv staged 'the prefix'"));
    return project;
}

Test(install, an_outside_program_links_the_shim_once_there_are_results) {
    g_autoptr(Scratch) project = project_beside_installation();
    expect_exit(
        0, project_shell(project,
                         "set -e; from='" SPEX_SOURCE_DIR "'\n"
                         "cp -r \"$from/tests/tools/cmake/data/races\" .\n"
                         "cp \"$from\"/specs/map.* races/map\n"
                         "sed 's|../../specs/||' \"$from/docs/races/visits.c\" >races/visits.c\n"
                         "cmake -S races -B b -DCMAKE_PREFIX_PATH=\"$PWD/the prefix\""));
    expect_within(project_shell(project, "cmake --build b").err, "build map_spex_update first");
    expect_exit(0, project_shell(project, "spex learn races/map --view all -o races/map/known &&"
                                          "cmake -B b races && cmake --build b"));
    const Ran ran = scratch_run(project, "b/visits");
    expect_exit(66, ran);
    expect_within(ran.err, "commutativity_race_in_map_put");
}

Test(install, an_outside_project_checks_its_results_and_builds_with_the_exports) {
    g_autoptr(Scratch) project = project_beside_installation();
    cr_expect(project_has(project, "the prefix/share/man/man1/spex.1"));
    cr_expect(project_has(project, "the prefix/share/bash-completion/completions/spex"));
    cr_expect(project_has(project, "the prefix/share/doc/spex/docs/schemas/result.schema.json"));
    scratch_write(project, "CMakeLists.txt",
                  scratch_read(project, SPEX_SOURCE_DIR "/tests/tools/cmake/data/CMakeLists.txt"));
    scratch_write(project, "user.c", "#include \"box_spex.h\"\nint main(void) { return 0; }\n");
    /* Its include path must now come from the target. */
    project_edit(project, "box.yaml", "  cflags: [-Ifirst, -Isecond]\n", "");

    expect_exit(0,
                project_shell(project, "cmake -B b -DCMAKE_PREFIX_PATH=\"$PWD/the prefix\" "
                                       "-DFAULT=0 && cmake --build b --target user_spex_update &&"
                                       "cmake -B b && cmake --build b && ctest --test-dir b"));
    cr_expect(project_has(project, "b/user_spex/box.md"));
    const Ran faulty =
        project_shell(project, "cmake -B b -DFAULT=1 && ctest --test-dir b --output-on-failure");
    cr_expect_neq(faulty.status, 0);
    expect_within(faulty.out, "box: a finding");
}

Test(install, targets_are_checked_as_they_are_built_and_share_a_results_folder) {
    g_autoptr(Scratch) project = project_beside_installation();
    expect_exit(0,
                project_shell(project,
                              "set -e; cp -r '" SPEX_SOURCE_DIR "/tests/tools/cmake/data/flags' .\n"
                              "cmake -S flags -B b -DCMAKE_PREFIX_PATH=\"$PWD/the prefix\" "
                              "-DCMAKE_BUILD_TYPE=Debug\n"
                              "cmake --build b --target dial_spex_update flag_spex_update\n"
                              "cmake -B b flags; cmake --build b\n"
                              "ctest --test-dir b --output-on-failure"));
    cr_expect(project_has(project, "b/own/dial_spex/dial_tsan.c"));
    cr_expect(project_has(project, "b/own/flag_spex/flag_spex.h"));
    cr_expect_not(project_has(project, "b/own/dial_spex/flag_tsan.c"));
    const Ran release = project_shell(project, "cmake -B b flags -DCMAKE_BUILD_TYPE=Release &&"
                                               "ctest --test-dir b --output-on-failure");
    expect_within(release.out, "dial: a finding");
    expect_within(release.out, "1 tests failed out of 2");
}
