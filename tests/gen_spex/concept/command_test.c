#include "tests/support/project.h"

static const char flags[] = "spex: 1\nconcept: flags\nvariables: {x: bool, y: bool, z: bool}\n"
                            "predicates: [x, y, z]\nshape: conjunction\n";

/* The oracle is a shell script, run in the scratch folder. */
#define run_with_oracle(scratch, script, ...)                                                      \
    (scratch_write(scratch, "c.yaml", flags), scratch_write(scratch, "oracle.sh", script),         \
     scratch_spex(scratch, "concept", "c.yaml", "--oracle", "sh oracle.sh", __VA_ARGS__))

static Ran run_typing(Scratch *scratch, const char *keys, const char *arguments) {
    scratch_write(scratch, "keys", keys);
    g_autofree char *command = g_strdup_printf("\"$0\" concept %s < keys", arguments);
    return scratch_run(scratch, "sh", "-c", command, SPEX_PROGRAM);
}

Test(concept_command, a_program_answers) {
    g_autoptr(Scratch) scratch = scratch_new();
    const Ran ran = run_with_oracle(scratch,
                                    "while read -r q; do echo \"$q\" >> log; case $q in *'\"y\": "
                                    "true'*) echo yes;; *) echo no;; esac; done",
                                    "--format", "json");
    cr_assert_eq(ran.status, 0, "%s", ran.err);
    expect_within(ran.out, "\"condition\": \"y\",\n  \"questions\": 3,");
    expect_within(scratch_read(scratch, "log"), "{\"x\": false, \"y\": true, \"z\": true}\n");
    cr_expect_str_eq(scratch_run(scratch, "find", "cache", "-type", "f").out, "");
}

Test(concept_command, an_oracle_that_answers_twice_draws_a_warning) {
    g_autoptr(Scratch) scratch = scratch_new();
    const char *once = "while read -r q; do echo yes; done";
    const char *twice = "while read -r q; do printf 'yes\\nno\\n'; done";
    cr_expect_str_empty(run_with_oracle(scratch, once, "--format", "table").err);
    expect_within(run_with_oracle(scratch, twice, "--format", "table").err, "out of step");
}

Test(concept_command, truth_values_may_be_capitalised) {
    g_autoptr(Scratch) scratch = scratch_new();
    scratch_write(scratch, "c.yaml",
                  "{spex: 1, concept: c, variables: {x: bool}, predicates: [x], negations: TRUE,\n"
                  " shape: conjunction, positive: [{x: False}], negative: [{x: True}]}");
    expect_within(scratch_spex(scratch, "concept", "c.yaml").out, "condition  !x\n");
}

Test(concept_command, a_failing_oracle_loses_no_answer) {
    static const char *const faults[][2] = {
        {"exit 7", "exited with status 7, at question 2"},
        {"kill -KILL $$", "was killed"},
        {"printf 'may\\033be\\n'", "said \"may\\033be\""},
        {"echo", "said \"\""},
        {"exec cat /dev/zero", "said \"????"},
        {"read -r never", "gave no answer within 2 s"},
    };
    for (size_t i = 0; i < G_N_ELEMENTS(faults); i++) {
        g_autoptr(Scratch) scratch = scratch_new();
        g_autofree char *script =
            g_strconcat("read -r q; echo no; read -r q; ", faults[i][0], NULL);
        const Ran ran = run_with_oracle(scratch, script, "--timeout", "2");
        cr_expect(ran.status == 2 && !*ran.out);
        expect_within(ran.err, faults[i][1]);
        g_auto(GStrv) quoted = g_strsplit(strstr(ran.err, "--answers"), "'", 3);
        const Ran resumed = run_with_oracle(scratch, "echo yes; echo no", "--answers", quoted[1]);
        expect_within(resumed.out, "condition  x && z\nquestions  3\n");
    }
}

Test(concept_command, answers_that_cannot_be_saved_are_printed) {
    g_autoptr(Scratch) scratch = scratch_new();
    scratch_write(scratch, "cache/spex", "not a folder");
    const Ran ran = run_with_oracle(scratch, "echo no", "--format", "table");
    cr_expect_eq(ran.status, 2);
    expect_within(ran.err, "answers:\n  - no: {x: false, y: true, z: true}");
}

Test(concept_command, a_person_can_undo_stop_and_go_on) {
    g_autoptr(Scratch) scratch = scratch_new();
    scratch_write(scratch, "c.yaml", flags);
    const Ran first =
        run_typing(scratch, "u\nwhat\nYes\nundo\n n \nq\n", "c.yaml --answers a.yaml");
    cr_expect_eq(first.status, 2);
    expect_within(first.err, "no answer to take back");
    cr_expect_str_eq(scratch_read(scratch, "a.yaml"),
                     "spex: 1\nconcept: flags\nanswers:\n  - no: {x: false, y: true, z: true}\n");
    const Ran second = run_typing(scratch, "n\ny\n", "c.yaml --answers a.yaml");
    cr_expect_null(strstr(second.err, "Question 1"));
    expect_within(second.out, "condition  x && y\n");
    cr_expect_str_eq(run_typing(scratch, "", "c.yaml --answers a.yaml").out, second.out);
}

Test(concept_command, a_file_that_holds_no_answers_is_left_alone) {
    g_autoptr(Scratch) scratch = scratch_new();
    const Ran ran = run_with_oracle(scratch, "echo yes", "--answers", "c.yaml");
    cr_expect_eq(ran.status, 2);
    cr_expect_str_eq(scratch_read(scratch, "c.yaml"), flags);
}

Test(concept_command, any_shape_says_that_it_may_be_wrong) {
    g_autoptr(Scratch) scratch = scratch_new();
    scratch_write(scratch, "c.yaml",
                  "{spex: 1, concept: c, variables: {x: bool}, predicates: [x], shape: any}");
    expect_within(run_typing(scratch, "y\ny\n", "c.yaml").out, "can be wrong");
    cr_expect_null(
        strstr(run_typing(scratch, "y\ny\n", "c.yaml --exhaustive").out, "can be wrong"));
}

Test(concept_command, a_pattern_becomes_afl) {
    g_autoptr(Scratch) scratch = scratch_new();
    scratch_write(scratch, "c.yaml", "{spex: 1, concept: dip, chart: [30, 10, 30]}");
    const Ran ran = run_typing(scratch, "n\nn\nn\nn\n", "c.yaml --format afl");
    expect_within(ran.out, "p0 = Peak(Price, Swing, 2);\np1 = Trough(Price, Swing, 1);\np2 = "
                           "Peak(Price, Swing, 1);\n");
    expect_within(ran.out, "Found = PeakBars(Price, Swing, 1) == 0\n    AND p2 * Shrink <= p0\n");
    expect_within(ran.out, "AND p1 < p2 * Shrink");
    cr_expect_null(strchr(ran.out, '@'));
}

Test(concept_command, bad_input_is_refused_with_its_place) {
    static const char *const cases[][3] = {
        {"shape:", "shap:", "c.yaml:5:1"},
        {"conjunction", "and", "c.yaml:5:8: error: `shape` must be"},
        {"x: bool", "x: 4..1", "c.yaml:3:16: error: this range is empty"},
        {"x: bool", "x: string", "c.yaml:3:16: error: write a range"},
        {"x: bool", "in: bool", "c.yaml:3:13"},
        {"x: bool", "x: int", "c.yaml:4:14"},
        {"[x, y, z]", "[x, w]", "c.yaml:4:17"},
        {"[x, y, z]", "[]", "from 1 to 512 predicates"},
        {"flags", "'a*/b'", "c.yaml:2:10"},
        {"shape:", "negations: perhaps\nshape:", "must be true or false"},
        {"shape:", "positive: [{x: true}]\nshape:", "`y`"},
        {"shape:", "positive: [{x: 1, y: true, z: true}]\nshape:", "c.yaml:5:16"},
        {"z: bool}", "z: bool, n: 0..4}\npositive: [{x: true, y: true, z: true, n: 5}]",
         "from 0 to 4"},
        {"shape:", "negative: [{x: true, y: true, z: true}]\nshape:",
         "no conjunction of the predicates fits this example"},
        {"shape:", "chart: [1, 2]\nshape:", "a chart pattern"},
        {flags, "{spex: 1, concept: c, chart: [3, 3]}", "turning points"},
        {flags, "{spex: 1, concept: c, chart: [1, two]}", "a price must be a number"},
        {flags, "{spex: 1, concept: c, chart: [1, 2], negative: [[1, 2, 1]]}",
         "has 3 turning points"},
    };
    g_autoptr(Scratch) scratch = scratch_new();
    for (size_t i = 0; i < G_N_ELEMENTS(cases); i++) {
        g_autoptr(GString) text = g_string_new(flags);
        cr_assert_eq(g_string_replace(text, cases[i][0], cases[i][1], 1), 1);
        scratch_write(scratch, "c.yaml", text->str);
        const Ran ran = scratch_spex(scratch, "concept", "c.yaml");
        cr_expect_eq(ran.status, 2);
        expect_within(ran.err, cases[i][2]);
    }
}

Test(concept_command, bad_usage_is_refused_before_any_question) {
    g_autoptr(Scratch) scratch = scratch_new();
    scratch_write(scratch, "c.yaml", flags);
    scratch_write(scratch, "other.yaml", "spex: 1\nconcept: other\nanswers:\n");
    static const char *const cases[][3] = {
        {"--format", "afl", "is for chart patterns"},
        {"--oracle", "./absent", "cannot start the oracle"},
        {"--answers", "other.yaml", "are about `other`"},
        {"--answers", ".", "needs a file"},
        {"--answers", "absent/a.yaml", "absent/a.yaml"},
    };
    for (size_t i = 0; i < G_N_ELEMENTS(cases); i++) {
        const Ran ran = scratch_spex(scratch, "concept", "c.yaml", cases[i][0], cases[i][1]);
        cr_expect(ran.status == 2 && !strstr(ran.err, "Question"));
        expect_within(ran.err, cases[i][2]);
    }
}
