#include "tests/support/project.h"

#include <string.h>

#define SET (SPEX_SOURCE_DIR "/specs/set.yaml")
#define QUEUE (SPEX_SOURCE_DIR "/specs/queue.yaml")

Test(explain, shows_each_clause_and_marks_what_differs) {
    g_autoptr(Scratch) scratch = scratch_new();
    const Ran ran = scratch_spex(scratch, "explain", SET, "add", "add");
    expect_exit(0, ran);
    expect_within(ran.out, "They commute when a.k != b.k:");
    expect_within(ran.out, "They commute when !a.ret && !b.ret:");
    expect_within(ran.out, "labels:    proved, exact");
    cr_expect(g_regex_match_simple("a: add\\(\\d\\) +true +false +<- differs", ran.out, 0, 0), "%s",
              ran.out);
    cr_expect_null(strstr(ran.out, "look like"));
}

Test(explain, shows_the_later_call_and_the_look_alikes) {
    g_autoptr(Scratch) scratch = scratch_new();
    const char *pushes = scratch_spex(scratch, "explain", QUEUE, "push", "push").out;
    cr_expect(g_regex_match_simple("then (pop|top)\\(\\).*<- differs", pushes, 0, 0), "%s", pushes);
    const char *pop = scratch_spex(scratch, "explain", QUEUE, "pop", "top").out;
    expect_within(pop, "a is pop, b is top");
    expect_within(pop, "condition: a.ret == 0\n");
    expect_within(pop, "they look like these, which do not");
}

Test(explain, the_replay_shows_it_on_the_real_code) {
    g_autoptr(Scratch) scratch = scratch_new();
    expect_exit(0, scratch_spex(scratch, "explain", QUEUE, "push", "push", "--replay", "replay.c"));
    const Ran ran =
        project_shell(scratch, "eval \"$(sed -n 's/^ \\*   //p' replay.c | head -n 1)\"");
    expect_exit(0, ran);
    expect_within(ran.out, "They commute when a.k == b.k");
    cr_expect_not_null(strstr(strstr(ran.out, "Here they do not commute") + 30, "not commute"),
                       "%s", ran.out);
}

Test(verify, gives_each_verdict_its_exit_code) {
    static const struct {
        const char *view, *condition;
        int code;
        const char *said;
    } cases[] = {
        {"calls", "a.ret == b.ret || a.k != b.k", 0,
         "sound, and the weakest\nlabels:    proved, exact"},
        {"args", "a.k != b.k", 0, "sound, and the weakest\nlabels:    proved, conservative"},
        {"state", "b.k in items || a.k != b.k // a comment", 0, "sound, and the weakest"},
        {"calls", "a.k != b.k", 0, "It rejects these calls"},
        {"calls", "a.k != b.k || !a.ret", 1, "It admits these calls, which do not commute"},
        {"args", "a.k != b.k || a.k == 2147483647", 1, "a: add(2147483647)"},
        {"args", "!a.ret", 2, "which the `args` view cannot see"},
        {"calls", "a.k in items", 2, "use --view state"},
        {"calls", "a.k !=", 2, "CONDITION:1:7: error: expected a value"},
    };
    g_autoptr(Scratch) scratch = scratch_new();
    for (size_t i = 0; i < G_N_ELEMENTS(cases); i++) {
        const Ran ran = scratch_spex(scratch, "verify", SET, "add", "add", cases[i].condition,
                                     "--view", cases[i].view);
        expect_exit(cases[i].code, ran);
        expect_within(cases[i].code == 2 ? ran.err : ran.out, cases[i].said);
    }
}

Test(verify, never_says_sound_of_code_that_breaks_its_model) {
    g_autoptr(Scratch) project = project_new();
    expect_exit(0, scratch_spex(project, "verify", "box.yaml", "get", "get", "true"));
    project_edit(project, "second/tuning.h", "FAULT 0", "FAULT 1");
    const Ran ran = scratch_spex(project, "verify", "box.yaml", "get", "get", "true");
    expect_exit(1, ran);
    cr_expect_str_empty(ran.out);
}

Test(verify, is_undecided_where_the_counterexample_cannot_be_run) {
    g_autoptr(Scratch) project = project_new();
    /* No call leaves such a remainder, and no invariant that spex guesses says so. */
    project_edit(project, "box.h", "if (k > old)", "if (k > old && k % 7 != 3)");
    project_edit(project, "box.yaml", "if (k > value)",
                 "if (value % 7 == 3) value = 0; if (k > value && k % 7 != 3)");
    const Ran ran =
        scratch_spex(project, "verify", "box.yaml", "get", "set", "b.k <= 0", "--view", "args");
    expect_exit(3, ran);
    expect_within(ran.out, "undecided");
}

Test(verify, works_from_the_code_alone_and_says_tested) {
    g_autoptr(Scratch) scratch = scratch_new();
    const Ran sound = scratch_spex(scratch, "verify", SET, "size", "add", "!b.ret", "--no-model");
    expect_exit(0, sound);
    expect_within(sound.out, "sound, and the weakest, as far as tested\nlabels:    tested, exact");
    expect_within(sound.out, "bounds: ");
    expect_exit(1, scratch_spex(scratch, "verify", SET, "add", "add", "a.k != b.k || a.k == 7777",
                                "--no-model"));
    expect_within(scratch_spex(scratch, "explain", QUEUE, "push", "push", "--no-model").out,
                  "<- differs");
}

/* Runs spex with a Z3 whose `function` never returns, whatever its deadline. */
static Ran run_with_stuck_solver(Scratch *project, const char *function, const char *words) {
    scratch_write(project, "stuck.c",
                  "#include <unistd.h>\nvoid STUCK(void) { for (;;) pause(); }\n");
    g_autofree char *command = g_strdup_printf(
        "cc -shared -fPIC -DSTUCK=%s stuck.c -o stuck.so && LD_PRELOAD=$PWD/stuck.so "
        "ASAN_OPTIONS=$ASAN_OPTIONS:verify_asan_link_order=0 spex %s --timeout 1",
        function, words);
    return project_shell(project, command);
}

Test(explain, a_solver_that_overruns_on_the_pair_is_killed) {
    g_autoptr(Scratch) project = project_new();
    const Ran ran =
        run_with_stuck_solver(project, "Z3_solver_get_model", "explain box.yaml set get");
    expect_exit(3, ran);
    expect_within(ran.out, "a is set, b is get");
    expect_within(ran.out, "condition: false\n");
    expect_within(ran.out, "note: the solver ran out of time");
}

Test(verify, a_solver_that_overruns_on_the_model_is_killed) {
    g_autoptr(Scratch) project = project_new();
    const Ran ran = run_with_stuck_solver(project, "Z3_solver_check_assumptions",
                                          "verify box.yaml get get true");
    expect_exit(3, ran);
    expect_within(ran.out, "verdict:   undecided");
    expect_within(ran.out, "note: checking the model ran out of time");
}
