#include "tests/support/project.h"

Test(audit_notes, code_that_keeps_globals_is_named_by_every_command) {
    static const char *const commands[] = {"spex learn box.yaml", "spex explain box.yaml get set",
                                           "spex verify box.yaml get get true"};
    static const char note[] = "hold only for the first object of a process";
    g_autoptr(Scratch) project = project_new();
    cr_expect_null(strstr(project_shell(project, commands[0]).out, note));
    project_edit(project, "box.h", "box->value = 0;", "static int made; box->value = made++;");
    for (size_t i = 0; i < G_N_ELEMENTS(commands); i++) {
        const Ran ran = project_shell(project, commands[i]);
        expect_exit(0, ran);
        expect_within(ran.out, note);
    }
}

Test(audit_notes, code_that_never_ran_is_named_in_the_table_and_the_json) {
    g_autoptr(Scratch) project = project_new();
    scratch_write(project, "spare.c", "int box_spare(int x) {\n    return x + 1;\n}\n");
    expect_within(project_shell(project, "spex learn box.yaml spare.c -o .").out, "box_spare");
    expect_within(scratch_read(project, "box.json"), "\"function\": \"box_spare\"");
    expect_exit(0, project_shell(project, "spex check box.yaml --against ."));
}

Test(audit_notes, a_claim_of_thread_safety_is_tested_and_recorded) {
    g_autoptr(Scratch) scratch = scratch_new();
    scratch_write(scratch, "count.yaml",
                  "spex: 1\nname: count\nstate: {n: int}\nimplementation: {type: int, create: '0', "
                  "thread-safe: true}\n"
                  "operations:\n  next: {returns: int, call: '__atomic_fetch_add(&self, 1, "
                  "__ATOMIC_SEQ_CST)', model: n += 1; return n - 1;}\n");
    expect_exit(0, project_shell(scratch, "spex learn count.yaml -o ."));
    expect_within(project_shell(scratch, "spex export count.json --format c").out,
                  "Atomicity: tested");
    project_edit(scratch, "count.yaml", "__atomic_fetch_add(&self, 1, __ATOMIC_SEQ_CST)", "self++");
    expect_exit(1, project_shell(scratch, "spex learn count.yaml"));
}
