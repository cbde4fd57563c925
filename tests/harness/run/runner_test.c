/* Running scripts with no model, and shrinking them. */
#include "harness/triage/call_text.h"
#include "harness/triage/finding.h"
#include "harness/triage/shrink.h"
#include "tests/harness/fixture.h"

#include <criterion/criterion.h>

static const char *const no_model =
    "spex: 1\nname: pot\n"
    "implementation:\n"
    "  {include: [stdlib.h, string.h], type: long, create: '0', equal: self % 10 == other % 10}\n"
    "operations:\n"
    "  add: {args: {n: int}, returns: long, call: self += n}\n"
    "  take: {args: {n: int}, returns: long, guard: self >= n, call: self -= n}\n"
    "  die: {call: abort()}\n"
    "  dots: {args: {n: int}, returns: string, call: 'memset(calloc(n + 1, 1), 46, n)'}\n"
    "  fresh: {returns: pointer, call: malloc(1)}\n"
    "  word: {args: {long_one: bool}, returns: string,\n"
    "         call: 'long_one ? \"a rather long word\" : \"s01\"'}\n";

static Number result(const Script *script, size_t index) {
    const Call call = script_get(script, index);
    return call.values[call.op->n_args];
}

Test(runner, gives_results_and_outcomes) {
    g_autoptr(Rig) rig = rig_of(no_model);
    g_autoptr(Runner) runner = runner_new(rig->description, rig->directory);
    g_autoptr(Script) fine = rig_script(rig, "add 5;take 2");
    g_autoptr(Script) refused = rig_script(rig, "add 1;take 2;die");
    g_autoptr(Script) fatal = rig_script(rig, "add 7;die;add 1");
    for (RunMode mode = RUN_SHARED; mode <= RUN_ALONE; mode++) {
        Run runs[] = {{.script = refused}, {.script = fine}, {.script = fatal}, {.script = fine}};
        cr_assert(runner_run(runner, runs, G_N_ELEMENTS(runs), mode, NULL));
        cr_expect(runs[0].outcome.kind == OUTCOME_GUARDED && runs[0].outcome.calls == 1);
        cr_expect(runs[1].outcome.kind == OUTCOME_OK && result(fine, 1) == 3);
        cr_expect(runs[2].outcome.kind == OUTCOME_CRASH && runs[2].outcome.code == SIGABRT);
        cr_expect(runs[2].outcome.calls == 1 && result(fatal, 0) == 7);
        cr_expect_eq(runs[3].outcome.kind, OUTCOME_NOT_RUN);
    }
}

Test(runner, skips_just_the_guarded_call_if_asked) {
    g_autoptr(Rig) rig = rig_of(no_model);
    g_autoptr(Runner) runner = runner_new(rig->description, rig->directory);
    g_autoptr(Script) script = rig_script(rig, "add 1;take 2;add 3");
    bool made[3] = {false, true, false};
    Run run = {.script = script, .made = made};
    cr_assert(runner_run(runner, &run, 1, RUN_SHARED, NULL));
    cr_expect(run.outcome.kind == OUTCOME_OK && result(script, 2) == 4);
    cr_expect(made[0] && !made[1] && made[2]);
}

Test(runner, keeps_many_runs_apart) {
    enum { COUNT = 5000 };
    g_autoptr(Rig) rig = rig_of(no_model);
    g_autoptr(Runner) runner = runner_new(rig->description, rig->directory);
    g_autofree Run *runs = g_new0(Run, COUNT);
    for (int i = 0; i < COUNT; i++) {
        g_autofree char *calls = g_strdup_printf("add %d;add 1", i);
        runs[i].script = rig_script(rig, calls);
    }
    cr_assert(runner_run(runner, runs, COUNT, RUN_SHARED, NULL));
    int right = 0;
    for (int i = 0; i < COUNT; i++) {
        right += runs[i].outcome.kind == OUTCOME_OK && result(runs[i].script, 1) == i + 1;
        script_free(runs[i].script);
    }
    cr_expect_eq(right, COUNT);
}

Test(runner, compares_two_objects) {
    g_autoptr(Rig) rig = rig_of(no_model);
    g_autoptr(Runner) runner = runner_new(rig->description, rig->directory);
    g_autoptr(Script) three = rig_script(rig, "add 3"), thirteen = rig_script(rig, "add 6;add 7");
    g_autoptr(Script) four = rig_script(rig, "add 4"), fatal = rig_script(rig, "add 2;die");
    Run runs[] = {{.script = three, .other = thirteen},
                  {.script = three, .other = four},
                  {.script = three, .other = fatal}};
    cr_assert(runner_run(runner, runs, G_N_ELEMENTS(runs), RUN_SHARED, NULL));
    cr_expect(runs[0].equal && result(thirteen, 1) == 13);
    cr_expect(runs[1].outcome.kind == OUTCOME_OK && !runs[1].equal);
    g_autoptr(GError) error = NULL;
    finding_of_outcome(rig->description, &runs[2], &error);
    expect_within(error->message,
                  "// a second object\n    self += 2;  // 2\n    abort();    // crash");
}

Test(runner, numbers_unknown_values_repeatably) {
    g_autoptr(Rig) rig = rig_of(no_model);
    g_autoptr(Runner) runner = runner_new(rig->description, rig->directory);
    g_autoptr(Script) script = rig_script(rig, "fresh;fresh;word 0;word 1");
    Run runs[] = {{.script = script}, {.script = script}};
    cr_assert(runner_run(runner, runs, G_N_ELEMENTS(runs), RUN_SHARED, NULL));
    g_autoptr(GString) shown = g_string_new(NULL);
    for (size_t i = 0; i < script_length(script); i++) {
        const Operation *op = script_get(script, i).op;
        type_print_value(g_string_append_c(shown, ' '), op->fields[op->n_args].type,
                         result(script, i));
    }
    cr_expect_str_eq(shown->str,
                     " unknown pointer 1 unknown pointer 2 \"s01\" \"a rather long word\"");
}

Test(runner, carries_results_of_any_length) {
    g_autoptr(Rig) rig = rig_of(no_model);
    g_autoptr(Runner) runner = runner_new(rig->description, rig->directory);
    g_autoptr(Script) script = rig_script(rig, "dots 300000;dots 300001;dots 300000");
    cr_assert(runner_run(runner, &(Run){.script = script}, 1, RUN_SHARED, NULL));
    cr_expect(result(script, 0) == result(script, 2) && result(script, 0) != result(script, 1));
    g_autoptr(GString) content = g_string_new(NULL);
    cr_assert(value_content(result(script, 1), content));
    cr_expect(content->len == 300001 && strspn(content->str, ".") == content->len);
}

/* Whether some value is added and later taken. */
static bool takes_what_was_added(Script *script, G_GNUC_UNUSED void *data) {
    for (size_t i = 0; i < script_length(script); i++)
        for (size_t j = i + 1; j < script_length(script); j++) {
            const Call first = script_get(script, i), second = script_get(script, j);
            if (first.op->index == 0 && second.op->index == 1 &&
                first.values[0] == second.values[0])
                return true;
        }
    return false;
}

Test(runner, shrinks_calls_and_values) {
    g_autoptr(Rig) rig = rig_of(no_model);
    g_autoptr(Script) script = rig_script(rig, "add 4;fresh;add -977;take 5;die;take -977;add 1");
    g_autoptr(Script) shrunk = script_shrink(script, takes_what_was_added, NULL);
    g_autofree char *calls = script_encode(shrunk);
    cr_expect_str_eq(calls, "add 0;take 0");
}

Test(runner, writes_calls_as_c) {
    g_autoptr(Rig) rig =
        rig_of("spex: 1\nname: texts\nimplementation: {type: long, create: '0'}\noperations:\n"
               "  twice: {args: {n: int, s: string}, call: self += n * 2 + *s}\n"
               "  whole: {args: {item: {key: bytes, n: int}}, call: self += sizeof item}\n"
               "  sized: {args: {key: bytes}, call: 'self += key.size'}\n");
    const char *const cases[][2] = {
        {"twice 5 1;twice 2 2", "self += (5 - 3 * i) * 2 + *string(1 + i)"},
        {"whole 2 0;whole 2 1", "whole({.key = \"ab\", .n = i})"},
        {"sized 3;sized 3", "self += 3"}};
    for (size_t i = 0; i < G_N_ELEMENTS(cases); i++) {
        g_autoptr(Script) script = rig_script(rig, cases[i][0]);
        g_autoptr(GString) text = g_string_new(NULL);
        const Call call = script_get(script, 0), next = script_get(script, 1);
        call_text_append_in_loop(text, &call, &next);
        cr_expect_str_eq(text->str, cases[i][1]);
    }
}
