#include "tests/support/project.h"

/* A model with no code, to go beside box.yaml. */
static const char flag[] =
    "spex: 1\nname: flag\nstate: {on: bool}\noperations:\n"
    "  raise: {model: on = true;}\n  test: {returns: bool, model: return on;}\n";

Test(learn, prints_an_aligned_table_with_the_labels) {
    g_autoptr(Scratch) project = project_new();
    scratch_write(project, "flag.yaml", flag);
    const Ran ran = scratch_spex(project, "learn", "flag.yaml", "box.yaml");
    expect_exit(0, ran);
    expect_within(ran.out, "flag: calls view, implementation none (no code was run)\n"
                           "  a      b      evidence  precision     commute when\n"
                           "  raise  raise  proved    exact         true\n");
    expect_within(ran.out, "\n\nbox: calls view, implementation audited");
    cr_expect_null(strchr(ran.out, '\033'));
    cr_expect_str_empty(ran.err);
}

Test(learn, gives_the_same_bytes_whatever_the_jobs_cache_seed_and_place) {
    g_autoptr(Scratch) project = project_new();
    const char *first = project_shell(project, "spex learn box.yaml --view all --format json").out;
    static const char *const others[] = {
        "spex learn box.yaml --view all --format json",
        "spex learn box.yaml --view all --format json --seed 5",
        "spex learn box.yaml --view all --format json --no-cache --jobs 1",
        "cd second; spex learn $PWD/.. --view all --format json --no-cache -j7 --seed 99",
    };
    expect_within(first, "\"view\": \"state\"");
    for (size_t i = 0; i < G_N_ELEMENTS(others); i++)
        cr_expect_str_eq(project_shell(project, others[i]).out, first, "%s", others[i]);
    cr_expect_null(strstr(first, project->path));
}

Test(learn, takes_a_pair_in_either_order) {
    g_autoptr(Scratch) project = project_new();
    const Ran ran =
        scratch_spex(project, "learn", "box.yaml", "--pair", "set,get", "--pair=get,set");
    expect_within(ran.out, "  get  set  proved");
    g_auto(GStrv) lines = g_strsplit(ran.out, "\n", -1);
    cr_expect_eq(g_strv_length(lines), 4, "%s", ran.out);
    const Ran unknown = scratch_spex(project, "learn", "box.yaml", "--pair", "set,gte");
    expect_exit(2, unknown);
    expect_within(unknown.err, "gte");
}

Test(learn, a_finding_writes_no_result_and_stops_no_other_file) {
    g_autoptr(Scratch) project = project_new();
    scratch_write(project, "flag.yaml", flag);
    expect_exit(1, scratch_spex(project, "learn", "box.yaml", "flag.yaml", "-DFAULT=1", "-o", "a/b",
                                "--replay", "replay.c"));
    cr_expect_not(project_has(project, "a/b/box.json"));
    cr_expect(project_has(project, "a/b/flag.json"));
    expect_exit(1, project_shell(project, "cc -I. -Isecond -DFAULT=1 replay.c || exit 9; ./a.out"));
    expect_exit(2, scratch_spex(project, "learn", "box.yaml", "absent.yaml", "-DFAULT=1"));
}

Test(learn, reports_bad_input_before_a_finding_however_jobs_fall) {
    g_autoptr(Scratch) project = project_new();
    project_edit(project, "box.yaml", "value >= 0", "value < 5");
    const Ran one = scratch_spex(project, "learn", "box.yaml", "-DFAULT=1", "-j1");
    expect_exit(2, one);
    expect_within(one.err, "invariant");
    cr_expect_str_eq(scratch_spex(project, "learn", "box.yaml", "-DFAULT=1", "-j8").err, one.err);
}

Test(learn, a_timeout_gives_partial_pairs_and_is_not_cached) {
    g_autoptr(Scratch) project = project_new();
    expect_exit(0, scratch_spex(project, "learn", "box.yaml"));
    const char *entries = project_shell(project, "ls cache/spex").out;
    const Ran ran = scratch_spex(project, "learn", "box.yaml", "--timeout", "0.000001");
    expect_exit(3, ran);
    expect_within(ran.out, "partial");
    cr_expect_str_eq(project_shell(project, "ls cache/spex").out, entries);
}

Test(learn, two_descriptions_of_one_name_do_not_share_a_file) {
    g_autoptr(Scratch) project = project_new();
    scratch_write(project, "flag.yaml", flag);
    project_edit(project, "flag.yaml", "name: flag", "name: box");
    const Ran ran = scratch_spex(project, "learn", ".", "-o", "out");
    expect_exit(2, ran);
    expect_within(ran.err, "./box.yaml and ./flag.yaml");
    expect_within(scratch_read(project, "out/box.json"), "\"audited\"");
}

Test(learn, a_full_disk_or_a_closed_pipe_loses_no_result) {
    g_autoptr(Scratch) project = project_new();
    scratch_write(project, "flag.yaml", flag);
    const Ran full = project_shell(project, "spex learn flag.yaml box.yaml -o out >/dev/full");
    expect_exit(2, full);
    expect_within(full.err, "No space left");
    const char *stored = scratch_read(project, "out/flag.json");
    cr_assert(stored && project_has(project, "out/box.json"));

    const Ran closed = project_shell(project, "exec 3> >(:); wait $!; spex learn . -o again >&3");
    expect_exit(2, closed);
    cr_expect_str_eq(scratch_read(project, "again/flag.json"), stored);

    const Ran limited = project_shell(project, "ulimit -f 1; spex learn flag.yaml -o out");
    expect_exit(2, limited);
    expect_within(limited.err, "cannot write out/flag.json");
    cr_expect_str_eq(scratch_read(project, "out/flag.json"), stored);
    cr_expect_str_eq(project_shell(project, "ls -A out").out, "box.json\nflag.json\n");
}

/* Signals spex while its compiler is stuck, and lists what is left when `wait_for_it` is over. */
static const char *leftovers(Scratch *project, const char *signal, const char *wait_for_it) {
    scratch_write(project, "stuck-cc",
                  "#!/bin/sh\nmktemp\nexec 9>\"$0.lock\"\nflock 9\n: >\"$0.on\"\nsleep 600\n");
    g_autofree char *script =
        g_strdup_printf("chmod +x stuck-cc; mkdir -p tmp; rm -f stuck-cc.on; set -m\n"
                        "TMPDIR=$PWD/tmp CC=$PWD/stuck-cc spex learn box.yaml &\n"
                        "until [ -e stuck-cc.on ]; do sleep 0.01; done\n"
                        "kill -%s $!; wait $!; echo $?; %s\n"
                        "ls -A tmp; flock -w 20 stuck-cc.lock true || echo the compiler lives",
                        signal, wait_for_it);
    return project_shell(project, script).out;
}

Test(learn, leaves_no_process_and_no_file_when_it_is_stopped) {
    g_autoptr(Scratch) project = project_new();
    cr_expect_str_eq(leftovers(project, "TERM", ""), "143\n");
    cr_expect_str_eq(leftovers(project, "HUP", ""), "129\n");
    cr_expect_str_eq(
        leftovers(project, "KILL", "for _ in {1..2000}; do rmdir tmp && break; sleep 0.01; done"),
        "137\n");
    cr_expect_not(project_has(project, "tmp"));
}

/* Ten operations, so that there are pairs enough for two jobs. */
static void write_dial(Scratch *scratch, const char *last_call) {
    g_autoptr(GString) text =
        g_string_new("spex: 1\nname: dial\nimplementation: {type: int, create: '0'}\noperations:\n "
                     " get: {returns: int, call: self}\n");
    for (int i = 0; i < 8; i++)
        g_string_append_printf(text, "  set%d: {call: 'self = %d;'}\n", i, i % 3);
    g_string_append_printf(text, "  last: {call: '%s'}\n", last_call);
    scratch_write(scratch, "dial.yaml", text->str);
}

Test(learn, jobs_that_share_the_pairs_give_the_bytes_of_one) {
    g_autoptr(Scratch) scratch = scratch_new();
    write_dial(scratch, "self = !self;");
    const Ran one =
        project_shell(scratch, "spex learn dial.yaml --no-infer --no-cache --format json -j1");
    expect_exit(0, one);
    expect_text(
        project_shell(scratch, "spex learn dial.yaml --no-infer --no-cache --format json -j2").out,
        one.out);
}

Test(learn, with_no_model_a_finding_follows_the_table_and_nothing_is_stored) {
    g_autoptr(Scratch) scratch = scratch_new();
    write_dial(scratch, "if (self == 2) __builtin_trap();");
    const Ran ran = project_shell(scratch, "spex learn dial.yaml --no-infer -j2 -o out 2>&1");
    expect_exit(1, ran);
    cr_expect(g_regex_match_simple("(?s)set0 +set3 +tested +exact +true.*crash", ran.out, 0, 0),
              "%s", ran.out);
    cr_expect_not(project_has(scratch, "out/dial.json"));
}
