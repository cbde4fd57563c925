/* Code that crashes, hangs, exits, prints, forks or keeps globals. */
#include "tests/harness/fixture.h"

#include <criterion/criterion.h>
#include <signal.h>
#include <sys/prctl.h>
#include <sys/wait.h>
#include <unistd.h>

#define UNRULY RIG_DATA "/unruly.yaml"

static Audited audit_with(Rig *rig, const char *fault) {
    g_setenv("FAULT", fault, TRUE);
    return rig_audit(rig, 0);
}

static void expect_third_bump(Rig *rig, const char *fault, const char *words) {
    const Audited audited = audit_with(rig, fault);
    expect_within(audited.finding, words);
    cr_expect_str_eq(audited.calls, "bump;bump;bump", "%s: %s", fault, audited.calls);
}

Test(outcomes, are_named_as_what_they_are) {
    g_autoptr(Rig) rig = rig_of_file(UNRULY);
    expect_third_bump(rig, "segfault", "unruly_bump(self);  // crashes with SIGSEGV");
    expect_third_bump(rig, "assertion", "Assertion `!fault(\"assertion\")' failed");
    expect_third_bump(rig, "exit", "exits with status 0");
    expect_third_bump(rig, "coin", "answers differently twice");
    expect_within(audit_with(rig, "crash in create").finding,
                  "self = unruly_new();  // crashes with SIGABRT");
}

Test(outcomes, a_blocked_call_hangs) {
    g_autoptr(Rig) rig = rig_of_file(UNRULY);
    expect_third_bump(rig, "blocked", "hangs (blocked");
}

static Outcome bump_thrice(Rig *rig, Runner *runner, RunMode mode) {
    g_autoptr(Script) script = rig_script(rig, "bump;bump;bump");
    Run run = {.script = script};
    cr_assert(runner_run(runner, &run, 1, mode, NULL));
    return run.outcome;
}

Test(outcomes, a_busy_call_hangs_and_a_slow_one_does_not) {
    g_autoptr(Rig) rig = rig_of_file(UNRULY);
    g_autoptr(Runner) runner = runner_new(rig->description, rig->directory);
    g_setenv("FAULT", "busy", TRUE);
    const Outcome busy = bump_thrice(rig, runner, RUN_HASTY);
    cr_expect(busy.kind == OUTCOME_HANG && busy.code == HANG_BUSY && busy.calls == 2);
    g_setenv("FAULT", "slow", TRUE);
    cr_expect_eq(bump_thrice(rig, runner, RUN_ALONE).kind, OUTCOME_OK);
}

Test(outcomes, sanitizers_stop_what_would_pass) {
    g_autoptr(Rig) plain = rig_of_file(UNRULY);
    cr_expect_null(audit_with(plain, "overrun").finding);
    g_autoptr(Rig) rig = rig_new();
    rig->options.sanitize = true;
    cr_assert_null(rig_try_file(rig, UNRULY));
    cr_expect_null(audit_with(rig, "none").finding);
    expect_third_bump(rig, "overrun", "heap-buffer-overflow");
    expect_third_bump(rig, "overflow", "runtime error: signed integer overflow");
}

Test(outcomes, printing_and_globals_just_work) {
    g_autoptr(Rig) rig = rig_of_file(UNRULY);
    const char *const habits[] = {"chatter", "closes files", "globals"};
    for (size_t i = 0; i < G_N_ELEMENTS(habits); i++) {
        const Audited audited = audit_with(rig, habits[i]);
        cr_expect_null(audited.finding, "%s", audited.finding);
        cr_expect_eq(audited.report.kept_globals, g_str_equal(habits[i], "globals"));
    }
}

Test(outcomes, keep_the_users_sanitizer_options) {
    g_setenv("ASAN_OPTIONS", "allocator_may_return_null=1", TRUE);
    g_setenv("UBSAN_OPTIONS", "print_stacktrace=1", TRUE);
    g_autoptr(Rig) rig = rig_of("spex: 1\nname: options\n"
                                "implementation: {include: [stdlib.h], type: int, create: '0'}\n"
                                "operations:\n  get:\n    args: {ub: bool}\n    returns: string\n"
                                "    call: 'getenv(ub ? \"UBSAN_OPTIONS\" : \"ASAN_OPTIONS\")'\n");
    g_autoptr(Runner) runner = runner_new(rig->description, rig->directory);
    g_autoptr(Script) script = rig_script(rig, "get 0;get 1");
    g_autoptr(GString) text = g_string_new(NULL);
    cr_assert(runner_run(runner, &(Run){.script = script}, 1, RUN_SHARED, NULL));
    for (size_t i = 0; i < 2; i++)
        value_content(script_get(script, i).values[1], g_string_append_c(text, ' '));
    cr_expect_str_eq(text->str, " detect_leaks=0:color=never:allocator_may_return_null=1"
                                " color=never:print_stacktrace=1");
}

/* Orphans come to this process, which waits for all: if one lived on, the test would time out. */
static void expect_all_gone(Rig *rig) {
    g_auto(GStrv) ids = g_strsplit(scratch_read(rig->scratch, "children"), "\n", -1);
    cr_assert_eq(g_strv_length(ids), 4);
    while (wait(NULL) > 0)
        continue;
    for (size_t i = 0; i < 3; i++)
        cr_expect_eq(kill((pid_t)g_ascii_strtoll(ids[i], NULL, 10), 0), -1);
}

static Rig *rig_with_child(void) {
    Rig *rig = rig_of_file(UNRULY);
    prctl(PR_SET_CHILD_SUBREAPER, 1);
    g_setenv("FAULT", "child", TRUE);
    g_setenv("CHILDREN", scratch_path(rig->scratch, "children"), TRUE);
    return rig;
}

Test(outcomes, no_process_outlives_a_runner, .timeout = 60) {
    g_autoptr(Rig) rig = rig_with_child();
    Runner *runner = runner_new(rig->description, rig->directory);
    cr_expect_eq(bump_thrice(rig, runner, RUN_SHARED).kind, OUTCOME_OK);
    runner_free(runner);
    expect_all_gone(rig);
}

Test(outcomes, no_process_outlives_a_killed_caller, .timeout = 60) {
    g_autoptr(Rig) rig = rig_with_child();
    g_autoptr(Script) script = rig_script(rig, "bump;bump;bump");
    if (fork() == 0) {
        runner_run(runner_new(rig->description, rig->directory), &(Run){.script = script}, 1,
                   RUN_SHARED, NULL);
        raise(SIGKILL);
    }
    wait(NULL);
    expect_all_gone(rig);
}
