/* Runs that are cut short. A preloaded library speeds up spex's clock, or holds up one of its jobs.
 */
#include "tests/support/project.h"

static const char interference[] =
    "#define _GNU_SOURCE\n#include <dlfcn.h>\n#include <stdio.h>\n#include <stdlib.h>\n"
    "#include <sys/prctl.h>\n#include <time.h>\n#include <unistd.h>\n"
    "#ifdef FAST\n"
    "long g_get_monotonic_time(void) {\n"
    "    struct timespec now;\n"
    "    clock_gettime(CLOCK_MONOTONIC, &now);\n"
    "    return 30 * (now.tv_sec * 1000000 + now.tv_nsec / 1000);\n}\n"
    "#else\n"
    "pid_t fork(void) {\n"
    "    static int forks;\n"
    "    dprintf(2, \"job %d\\n\", ++forks);\n"
    "    const pid_t child = ((pid_t(*)(void))dlsym(RTLD_NEXT, \"fork\"))();\n"
    "    while (child == 0 && forks == atoi(getenv(\"STUCK_JOB\")))\n"
    "        prctl(PR_SET_PDEATHSIG, 9), pause();\n"
    "    return child;\n}\n"
    "#endif\n";

#define PRELOAD "LD_PRELOAD=$PWD/hook.so ASAN_OPTIONS=$ASAN_OPTIONS:verify_asan_link_order=0 "

Test(limits, a_compiler_that_is_stuck_is_named_and_then_stopped) {
    g_autoptr(Scratch) project = project_new();
    scratch_write(project, "hook.c", interference);
    scratch_write(project, "stuck-cc", "#!/bin/sh\nsleep 600\n");
    const Ran ran = project_shell(
        project, "cc -shared -fPIC -DFAST hook.c -o hook.so; chmod +x stuck-cc\n" PRELOAD
                 "CC=$PWD/stuck-cc spex learn box.yaml --no-model --timeout 15");
    expect_exit(2, ran);
    expect_within(ran.err, "spex: box.yaml: compiling, after ");
    expect_within(ran.err, "compiling was stopped after 60 seconds");
}

/* The jobs are the check of the model, and then the three pairs. */
Test(limits, a_run_that_is_stopped_keeps_the_pairs_that_it_had_finished) {
    g_autoptr(Scratch) scratch = scratch_new();
    scratch_write(scratch, "hook.c", interference);
    scratch_write(scratch, "flag.yaml",
                  "spex: 1\nname: flag\nstate: {on: bool}\noperations:\n"
                  "  raise: {model: on = true;}\n  test: {returns: bool, model: return on;}\n");
    const Ran ran = project_shell(
        scratch, "cc -shared -fPIC hook.c -o hook.so\n" PRELOAD
                 "STUCK_JOB=3 spex learn flag.yaml -j1 2>/dev/null &\n"
                 "for _ in {1..3000}; do ls cache/spex/* &>/dev/null && break; sleep 0.01; done\n"
                 "sleep 0.1; kill $!; wait\n" PRELOAD "STUCK_JOB=0 spex learn flag.yaml -j1");
    expect_exit(0, ran);
    expect_text(ran.err, "job 1\njob 2\njob 3\n");
    expect_text(ran.out, scratch_spex(scratch, "learn", "flag.yaml", "--no-cache").out);
}
