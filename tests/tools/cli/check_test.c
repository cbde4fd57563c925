#include "tests/support/project.h"

#define CHECK "spex check . --against known"

static Scratch *checked_project(void) {
    Scratch *project = project_new();
    expect_exit(0, project_shell(project, "spex learn box.yaml -o known &&"
                                          "spex learn box.yaml --view args -o known"));
    return project;
}

static void add_model(Scratch *project, const char *file, const char *name) {
    g_autofree char *text = g_strdup_printf(
        "spex: 1\nname: %s\nstate: {n: int}\noperations: {reset: {model: n = 0;}}\n", name);
    scratch_write(project, file, text);
}

static void expect_silence(Ran ran) {
    expect_exit(0, ran);
    cr_expect_str_empty(ran.out);
    cr_expect_str_empty(ran.err);
}

Test(check, is_silent_and_writes_nothing_while_the_meaning_stays) {
    g_autoptr(Scratch) project = checked_project();
    const char *stored = scratch_read(project, "known/box.json");
    scratch_write(project, "ci.yml", "on: push\n");
    scratch_write(project, "known/notes.txt", "");
    expect_silence(project_shell(project, CHECK));
    expect_silence(project_shell(project, "sed -i 's/\\bk\\b/key/g' box.yaml;" CHECK
                                          " --update --seed 20300101"));
    cr_expect_str_eq(scratch_read(project, "known/box.json"), stored);
}

Test(check, reports_a_change_in_each_stored_view_until_it_is_updated) {
    g_autoptr(Scratch) project = checked_project();
    project_make_plain_register(project);
    const Ran changed = project_shell(project, CHECK);
    expect_exit(1, changed);
    expect_within(changed.out, "box (calls view): changed");
    expect_within(changed.out, "get/set commutes less");
    expect_within(changed.out, "box (args view): changed");
    cr_expect(g_str_has_suffix(changed.out, "Checked 2: 2 changed.\n"), "%s", changed.out);
    const Ran updated = project_shell(project, CHECK " --update");
    expect_exit(0, updated);
    expect_within(updated.out, "wrote known/box.args.json");
    cr_expect_not(project_has(project, "known/box.state.json"));
    expect_silence(project_shell(project, CHECK));
}

Test(check, never_updates_from_a_finding_or_a_timeout) {
    g_autoptr(Scratch) project = checked_project();
    const char *stored = scratch_read(project, "known/box.json");
    const Ran timed_out = project_shell(project, CHECK " --update --timeout 0.000001");
    expect_exit(3, timed_out);
    cr_expect_null(strstr(timed_out.out, "commutes less"));
    project_make_plain_register(project);
    expect_exit(1, project_shell(project, CHECK " --update -DFAULT=1"));
    add_model(project, "new.yaml", "fresh");
    expect_exit(1, project_shell(project, "spex check new.yaml --against known --subset --update "
                                          "--timeout 0.000001"));
    cr_expect_not(project_has(project, "known/fresh.json"));
    cr_expect_str_eq(scratch_read(project, "known/box.json"), stored);
}

Test(check, goes_on_after_a_broken_file_and_reports_new_and_orphaned_results) {
    g_autoptr(Scratch) project = checked_project();
    scratch_write(project, "a <&\001>.yaml", "spex: 1\noperations: [\n");
    add_model(project, "deep/er/new.yml", "fresh");
    scratch_write(project, "known/gone.json", "{}");
    const Ran ran = project_shell(project, CHECK " --junit out.xml");
    expect_exit(2, ran);
    expect_within(ran.out, "fresh: new");
    expect_within(ran.out, "known/gone.json: no description");
    expect_within(ran.out, "Checked 5: 2 unchanged, 1 new, 1 orphaned, 1 broken.\n");
    const Ran parsed =
        scratch_run(project, "/usr/bin/python3", "-c",
                    "import xml.etree.ElementTree as E; s = E.parse('out.xml').getroot()[0]\n"
                    "print(s.get('tests'), s.get('failures'), s.get('errors'),"
                    " [[e.tag for e in c] for c in s], s[0].get('name'))");
    cr_expect_str_eq(parsed.out,
                     "5 2 1 [['error'], [], [], ['failure'], ['failure']] ./a <&?>.yaml\n");
    expect_within(project_shell(project, CHECK " --format json").out, "\"status\": \"orphaned\"");
    expect_within(project_shell(project, CHECK " --format markdown").out, "```\nfresh: new");
}

Test(check, a_stored_result_under_another_name_is_broken_and_is_kept) {
    g_autoptr(Scratch) project = checked_project();
    expect_exit(0, project_shell(project, "cp known/box.args.json known/box.json"));
    project_edit(project, "known/box.args.json", "\"box\"", "\"other\"");
    const Ran ran = project_shell(project, CHECK " --update");
    expect_exit(2, ran);
    expect_within(ran.out, "known/box.json: this holds the `args` view of `box`");
    expect_within(ran.out, "known/box.args.json: this holds the `args` view of `other`");
    expect_within(ran.out, "spex learn ./box.yaml --view args -o known\n");
    expect_within(scratch_read(project, "known/box.json"), "\"args\"");
}

Test(check, shards_cover_each_file_and_each_orphan_once) {
    g_autoptr(Scratch) project = scratch_new();
    add_model(project, "a.yaml", "a");
    add_model(project, "b.yaml", "b");
    add_model(project, "c.yaml", "c");
    expect_exit(0, project_shell(project, CHECK " --update"));
    scratch_write(project, "known/gone.json", "{}");
    const Ran ran =
        project_shell(project, "for i in 1 2; do " CHECK " --shard $i/2 --format json |"
                               "sed -n 's/^    \"name\": //p' | tr -d '\\n'; echo; done");
    cr_expect_str_eq(ran.out, "\"a\",\"c\",\"gone.json\",\n\"b\",\n");
    expect_silence(project_shell(project, "spex check a.yaml --against known --subset"));
}

Test(check, mentions_a_new_function_that_no_operation_covers_until_it_is_stored) {
    g_autoptr(Scratch) project = checked_project();
    project_edit(project, "box.yaml",
                 "operations:", "left-out: {box_halve: it has no tag}\noperations:");
    const Ran ran = project_shell(project, CHECK);
    expect_exit(0, ran);
    expect_within(ran.out, "box: no operation covers `box_halve`");
    expect_exit(0, project_shell(project, CHECK " --update"));
    expect_silence(project_shell(project, CHECK));
    expect_within(project_shell(project, CHECK " --format json").out, "`box_halve`");
}
