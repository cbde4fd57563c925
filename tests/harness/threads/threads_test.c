#include "tests/support/project.h"

#define DATA SPEX_SOURCE_DIR "/tests/harness/threads/data/"

/* The fault is reported in these words, and the code without it passes under the scheduler. */
static void expect_found_and_mended(const char *file, const char *words) {
    g_autoptr(Scratch) scratch = scratch_new();
    const Ran faulty = scratch_spex(scratch, "threads", file, "-DFAULT");
    expect_exit(1, faulty);
    expect_within(faulty.err, words);
    const Ran mended = scratch_spex(scratch, "threads", file);
    expect_exit(0, mended);
    expect_within(mended.out, "sequentially consistent");
}

Test(threads, aba) {
    expect_found_and_mended(DATA "aba.yaml", "is preempted at aba.h:");
}

Test(threads, a_lost_wakeup_among_calls_that_wait) {
    expect_found_and_mended(DATA "lost_wakeup.yaml", "lost_wakeup: deadlock");
}

Test(threads, a_resize_that_races) {
    expect_found_and_mended(DATA "resize.yaml", "no order of these calls");
}

Test(threads, a_double_checked_flag) {
    expect_found_and_mended(DATA "double_checked.yaml", "is preempted at double_checked.h:20");
}

Test(threads, a_use_of_freed_memory) {
    expect_found_and_mended(DATA "freed.yaml", "uses freed memory at freed.h:");
}

Test(threads, spinning_on_thread_local_storage) {
    expect_found_and_mended(DATA "queue_lock.yaml", "queue_lock: livelock");
}

Test(threads, a_single_writer) {
    expect_found_and_mended(DATA "seqlock.yaml", "no order of these calls");
}

Test(threads, globals_under_c11_mutexes) {
    expect_found_and_mended(DATA "stripes.yaml", "sum() gives");
}

Test(threads, a_deadlock_of_three_with_no_model) {
    expect_found_and_mended(DATA "lock_order.yaml", "thread 3");
}

Test(threads, inline_assembly_with_both_compilers) {
    g_autoptr(Scratch) scratch = scratch_new();
    expect_found_and_mended(DATA "assembly.yaml", "is preempted at assembly.h:11");
    const Ran ran = scratch_run(scratch, "env", "CC=clang", SPEX_PROGRAM, "threads",
                                (DATA "assembly.yaml"), "-DFAULT");
    expect_exit(1, ran);
    expect_within(ran.err, "is preempted at assembly.h:11");
}

Test(threads, guards_tell_when_a_call_waits_with_no_model) {
    g_autoptr(Scratch) scratch = scratch_new();
    const char *file = DATA "lost_wakeup.yaml";
    expect_within(scratch_spex(scratch, "threads", file, "--no-model", "-DFAULT").err, "deadlock");
    expect_exit(0, scratch_spex(scratch, "threads", file, "--no-model"));
}

/* Runs the commands in the first comment of replay.c. */
static Ran run_replay(Scratch *scratch) {
    return project_shell(scratch, "sed -n 's/^ [*]   //p;/^ [*][/]/q' replay.c | sh");
}

Test(threads, the_example_of_the_manual_from_its_race_to_its_fix) {
    g_autoptr(Scratch) scratch = scratch_new();
    const char *manual = scratch_read(scratch, SPEX_SOURCE_DIR "/docs/threads.md");
    scratch_write(scratch, "tickets.h",
                  scratch_read(scratch, SPEX_SOURCE_DIR "/docs/threads/tickets.h"));
    const Ran racy = scratch_spex(scratch, "threads", "tickets.h", "--replay", "replay.c");
    expect_exit(1, racy);
    expect_within(racy.err, "(39 calls)");
    expect_within(racy.err, "is preempted at tickets.h:38");
    expect_within(manual, "is preempted at tickets.h:38");
    expect_text(scratch_spex(scratch, "threads", "tickets.h").err, racy.err);
    const Ran replayed = run_replay(scratch);
    expect_exit(1, replayed);
    expect_within(replayed.out, "The fault is there.");
    project_edit(scratch, "tickets.h",
                 "    if (tickets_left(tickets) == 0)\n        return false;\n", "");
    project_edit(scratch, "tickets.h", "tickets->sold++;",
                 "const bool has_seat = tickets->sold < SEATS;\ntickets->sold += has_seat;");
    project_edit(scratch, "tickets.h", "    return true;\n}", "return has_seat;}");
    expect_exit(0, run_replay(scratch));
    expect_exit(0, scratch_spex(scratch, "threads", "tickets.h"));
}

static Ran run_on(Scratch *scratch, const char *implementation, const char *operations) {
    g_autofree char *text = g_strdup_printf(
        "spex: 1\nname: box\nstate: {n: int}\nimplementation: {%s}\noperations:\n%s",
        implementation, operations);
    return scratch_spex(scratch, "threads", scratch_write(scratch, "box.yaml", text));
}

#define PLAIN "type: int, create: '0'"
#define NEXT(more) "  next: {" more ", returns: int, model: n += 1; return n;}\n"

Test(threads, code_with_no_locks_gets_one_plain_message) {
    g_autoptr(Scratch) scratch = scratch_new();
    const Ran ran = run_on(scratch, PLAIN, NEXT("call: ++self"));
    expect_exit(1, ran);
    expect_within(ran.err, "box: not thread-safe");
    cr_expect_str_eq(strchr(ran.err, '\n'), "\n");
}

Test(threads, calls_of_one_role_never_overlap) {
    g_autoptr(Scratch) scratch = scratch_new();
    const Ran ran = run_on(scratch, PLAIN, NEXT("call: ++self, role: owner"));
    expect_exit(3, ran);
    expect_within(ran.out, "atomicity was not tested");
}

Test(threads, a_call_that_does_not_wait_is_made_only_where_it_is_allowed) {
    g_autoptr(Scratch) scratch = scratch_new();
    const Ran ran = run_on(
        scratch, "include: [stdlib.h], type: _Atomic int, create: self = 0",
        NEXT(
            "call: ++self") "  back: {requires: n > 0, call: 'if (--self < 0) abort();', "
                            "model: n -= 1;}\n"
                            "  twice: {role: exclusive, call: '++self, ++self', model: n += 2;}\n");
    expect_exit(0, ran);
    expect_within(ran.out, "never run at the same time as another call: `twice`\n");
}

Test(threads, a_fault_of_one_thread_is_called_that) {
    g_autoptr(Scratch) scratch = scratch_new();
    const Ran ran = run_on(scratch, "type: _Atomic int, create: self = 0", NEXT("call: self++"));
    expect_exit(1, ran);
    expect_within(ran.err, "even with one thread");
}

Test(threads, a_prebuilt_library_runs_on_real_threads) {
    g_autoptr(Scratch) scratch = scratch_new();
    const char *code = "include: [glib.h], pkg-config: [glib-2.0], " PLAIN;
    const Ran atomic = run_on(scratch, code, NEXT("call: '(g_atomic_int_add)(&self, 1) + 1'"));
    expect_exit(0, atomic);
    expect_within(atomic.out, "real threads were used");
    const Ran racy = run_on(scratch, code,
                            NEXT("call: 'int n = (g_atomic_int_get)(&self); g_usleep(100); "
                                 "(g_atomic_int_set)(&self, n + 1); return n + 1;'"));
    expect_exit(1, racy);
    expect_within(racy.err, "These were real threads");
}

Test(threads, a_slow_call_is_no_livelock) {
    g_autoptr(Scratch) scratch = scratch_new();
    const Ran ran =
        run_on(scratch, "prelude: 'char wide[200000];', type: _Atomic int, create: self = 0",
               NEXT("call: 'int sum = 0; for (int i = 0; i < 200000; i++) sum += wide[i]; "
                    "return ++self + sum;'"));
    expect_exit(0, ran);
}

Test(threads, the_audit_tests_a_claim_of_thread_safety) {
    g_autoptr(Scratch) scratch = scratch_new();
    const char *code = "thread-safe: true, type: _Atomic int, create: self = 0";
    expect_exit(1, run_on(scratch, code, NEXT("call: self = self + 1")));
    expect_within(scratch_spex(scratch, "learn", "box.yaml").err, "no order of these calls");
}
