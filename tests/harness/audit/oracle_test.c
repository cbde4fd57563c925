/* Questions to the oracle, and the programs that replay them. */
#include "harness/triage/replay.h"
#include "tests/harness/fixture.h"

#include <criterion/criterion.h>

static Execution *execution_of(const Rig *rig, const char *text) {
    Execution *execution = execution_decode(rig->description, text);
    cr_assert_not_null(execution, "%s", text);
    return execution;
}

static bool commutes(const Rig *rig, CodeOracle *oracle, const char *text) {
    g_autoptr(Execution) execution = execution_of(rig, text);
    g_autoptr(GError) error = NULL;
    bool verdict = false;
    cr_assert(code_oracle_ask(oracle, execution, &verdict, &error), "%s", error->message);
    return verdict;
}

Test(oracle, judges_by_results_later_calls_and_what_is_allowed) {
    g_autoptr(Rig) rig = rig_of_file(RIG_DATA "/deque.yaml");
    g_autoptr(CodeOracle) oracle = code_oracle_new(rig->description, rig->directory);
    cr_expect(commutes(rig, oracle, "ab 0 push 1 0;push 1 0;pop;pop"));
    cr_expect_not(commutes(rig, oracle, "ab 0 push 1 0;push 2 0;pop;pop"));
    cr_expect_not(commutes(rig, oracle, "ab 2 push 1 0;push 2 0;pop;pop"));
    cr_expect_not(commutes(rig, oracle, "ab 0 push 1 0;pop")); /* Popping first would abort. */
}

Test(oracle, copes_with_globals) {
    g_autoptr(Rig) rig = rig_of_file(RIG_DATA "/unruly.yaml");
    g_autoptr(CodeOracle) oracle = code_oracle_new(rig->description, rig->directory);
    g_setenv("FAULT", "globals", TRUE);
    cr_expect(commutes(rig, oracle, "ab 1 bump;read;read"));
    cr_expect_not(commutes(rig, oracle, "ab 1 bump;bump;read"));
}

Test(oracle, reports_code_that_contradicts_the_model) {
    g_autoptr(Rig) rig = rig_of_file(RIG_DATA "/table.yaml");
    g_autoptr(CodeOracle) oracle = code_oracle_new(rig->description, rig->directory);
    g_autoptr(Execution) execution = execution_of(rig, "ab 1 put 9 9;put 5 7;put 5 0;get 5");
    g_autoptr(GError) error = NULL;
    bool verdict = false;
    g_setenv("FAULT", "zero does not overwrite", TRUE);
    cr_assert_not(code_oracle_ask(oracle, execution, &verdict, &error));
    cr_expect_eq(error->code, ERROR_FINDING);
    cr_expect_eq(script_length(code_oracle_failure(oracle)), 3);
}

/* Compiles and runs `program`, which it frees, with the command in its first comment. */
static Ran run_replay(Rig *rig, char *program) {
    const char *start = strstr(program, "\n *   ");
    cr_assert_not_null(start);
    start += strlen("\n *   ");
    g_autofree char *command = g_strndup(start, strcspn(start, "\n"));
    scratch_write(rig->scratch, "replay.c", program);
    g_free(program);
    return scratch_run(rig->scratch, "sh", "-c", command);
}

Test(replay, reproduces_a_finding_until_it_is_mended) {
    g_autoptr(Rig) rig = rig_of_file(RIG_DATA "/table.yaml");
    g_setenv("FAULT", "short value", TRUE);
    g_autoptr(Script) script =
        rig_script(rig, "put -9223372036854775808 65537;get -9223372036854775808");
    const Ran faulty = run_replay(rig, replay_script(rig->description, NULL, script));
    cr_expect_eq(faulty.status, 1, "%s", faulty.err);
    cr_expect_str_empty(faulty.err);
    expect_within(faulty.out, "gives true, v = 1  <-- expected true, v = 65537");
    g_unsetenv("FAULT");
    cr_expect_eq(scratch_run(rig->scratch, "./replay").status, 0);
}

Test(replay, does_not_take_an_exit_for_success) {
    g_autoptr(Rig) rig = rig_of_file(RIG_DATA "/unruly.yaml");
    g_setenv("FAULT", "exit", TRUE);
    g_autoptr(Script) script = rig_script(rig, "bump;bump;bump");
    const Ran ran = run_replay(rig, replay_script(rig->description, NULL, script));
    cr_expect_eq(ran.status, 1);
    expect_within(ran.out, "<-- exits with status 0");
}

Test(replay, passes_odd_strings) {
    g_autoptr(Rig) rig = rig_of_file(RIG_DATA "/names.h");
    g_setenv("FAULT", "empty value", TRUE);
    g_autoptr(Script) script = rig_script(rig, rig_audit(rig, 0).calls);
    const Ran ran = run_replay(rig, replay_script(rig->description, NULL, script));
    cr_expect_eq(ran.status, 1);
    expect_within(ran.out, "gives null  <-- expected \"\"\n");
    g_unsetenv("FAULT");
    cr_expect_eq(scratch_run(rig->scratch, "./replay").status, 0);
}

Test(replay, passes_bytes_and_records) {
    g_autoptr(Rig) rig = rig_of_file(RIG_DATA "/blobs.yaml");
    g_setenv("FAULT", "prefix", TRUE);
    g_autoptr(Script) script = rig_script(rig, "put 2 7;get 2;get 0");
    const Ran ran = run_replay(rig, replay_script(rig->description, NULL, script));
    cr_expect_eq(ran.status, 1, "%s", ran.err);
    expect_within(ran.out, "blobs_put(&self, \"ab\", 2, 7)  gives true\n"
                           "    blobs_get(self, \"ab\", 2)  gives 7\n"
                           "    blobs_get(self, \"\", 0)  gives 7  <-- expected 0\n");
    g_unsetenv("FAULT");
    cr_expect_eq(scratch_run(rig->scratch, "./replay").status, 0);
}

Test(replay, leaves_the_code_its_own_main_and_names_of_libc) {
    g_autoptr(Rig) rig = rig_new();
    scratch_write(rig->scratch, "all.c",
                  "int remove(int *x) { return --*x; }\n"
                  "static int alarm(int *x) { return *x; }\n"
                  "int read(int *x) { return alarm(x); }\n"
                  "int main(void) { return 7; }\n");
    cr_assert_null(rig_try(rig, "spex: 1\nname: all\nstate: {x: int}\n"
                                "implementation: {include: [all.c], type: int, create: '0'}\n"
                                "operations:\n"
                                "  down: {call: remove(&self), model: x -= 1;}\n"
                                "  get: {returns: int, call: read(&self), model: return x;}\n"));
    g_autoptr(Script) script = rig_script(rig, "down;get");
    const Ran ran = run_replay(rig, replay_script(rig->description, NULL, script));
    cr_expect_eq(ran.status, 0, "%s", ran.err);
    expect_within(ran.out, "read(&self)  gives -1");
}

Test(replay, keeps_what_a_constructor_starts) {
    g_autoptr(Rig) rig = rig_of_file(RIG_DATA "/helped.yaml");
    const Audited audited = rig_audit(rig, 0);
    cr_expect_null(audited.finding, "%s", audited.finding);
    g_autoptr(Script) script = rig_script(rig, "bump;bump");
    const Ran ran = run_replay(rig, replay_script(rig->description, NULL, script));
    cr_expect_eq(ran.status, 0, "%s", ran.err);
    expect_within(ran.out, "bump(&self)  gives 2\n    destroy\nThe code follows its model here.\n");
}

Test(replay, shows_both_orders) {
    const char *const texts[] = {"ab 0 insert 1 1;insert 2 0;lookup 1", "ba 0 insert 1 1;size",
                                 "ab 1 insert 1 3;insert 1 1;insert 1 2;lookup 1"};
    const char *const names[] = {"apart */ \"100%s\"", "results", "later"};
    g_autoptr(Rig) rig = rig_of_file(SPEX_SOURCE_DIR "/specs/ghashtable.yaml");
    g_autoptr(GPtrArray) executions =
        g_ptr_array_new_with_free_func((GDestroyNotify)execution_free);
    g_autoptr(GPtrArray) titles = g_ptr_array_new();
    for (size_t i = 0; i < G_N_ELEMENTS(texts); i++) {
        g_ptr_array_add(executions, execution_of(rig, texts[i]));
        g_ptr_array_add(titles, (char *)names[i]);
    }
    const Ran ran = run_replay(rig, replay_executions(rig->description, NULL, executions, titles));
    cr_expect_eq(ran.status, 0, "%s", ran.err);
    expect_within(ran.out, names[0]);
    expect_within(ran.out, "The calls commute.\n\nresults");
    expect_within(ran.out, "the results of g_hash_table_size(self) differ.\n\nlater");
    expect_within(ran.out, "the results of g_hash_table_lookup(self, \"s1\") differ.");
}
