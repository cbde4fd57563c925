/* What the shim must get right besides its clauses, on whole programs. */
#include "tests/tools/export/samples.h"

#include "ops/read/read.h"

typedef struct {
    const char *name;
    int races, data_races; /* reports on stand-ins, and on the payload */
} Scenario;

static int count(const char *text, const char *part) {
    int found = 0;
    for (; (text = strstr(text, part)); text++)
        found++;
    return found;
}

/* shelf.c does too little to pass an audit, so the conditions are learned from the model alone. */
static Scratch *build(const char *compiler, const char *options) {
    Scratch *scratch = scratch_new();
    expect_exit(
        0, project_shell(scratch,
                         "cp '" SAMPLES_DATA "'/{shelf.*,scenarios.c} .\n"
                         "sed '/^implementation/,/destroy/d; /call:/d' shelf.yaml >model.yaml\n"
                         "spex learn model.yaml -o ."));
    g_autoptr(Result) result = samples_read(scratch_path(scratch, "shelf.json"));
    g_autoptr(Description) whole =
        read_yaml_text("shelf.yaml", scratch_read(scratch, "shelf.yaml"), NULL);
    result->description = whole;
    samples_export(scratch, result, "tsan", "shim.c");
    g_autofree char *command = g_strdup_printf(
        "%s -g -O1 -fsanitize=thread %s scenarios.c shelf.c shim.c @flags", compiler, options);
    expect_exit(0, project_shell(scratch, command));
    return scratch;
}

static const char *expect_scenario(Scratch *scratch, Scenario scenario) {
    const Ran ran = scratch_run(scratch, "./a.out", scenario.name);
    const int data_races = count(ran.err, "Location is global 'payload'");
    const int races = count(ran.err, "WARNING: ThreadSanitizer") - data_races;
    cr_expect(races == scenario.races && data_races == scenario.data_races &&
                  (ran.status == 0) == (races + data_races == 0),
              "%s: exit %d\n%s", scenario.name, ran.status, ran.err);
    return ran.err;
}

static void check_scenarios(const char *compiler) {
    static const Scenario scenarios[] = {
        {"late-write", 1, 1},   {"integer", 1, 1},      {"same-string", 1, 0},
        {"other-string", 0, 0}, {"stale-output", 1, 0}, {"null-output", 1, 0},
        {"many-keys", 0, 0},    {"at-once", 0, 0},      {"one-of-many", 1, 0},
        {"nested", 1, 0},       {"reuse", 0, 0},        {"reuse-unfinished", 0, 0},
        {"early-finish", 1, 0}, {"ignored", 0, 0},      {"release", 0, 0}};
    g_autoptr(Scratch) scratch = build(compiler, "");
    for (size_t i = 0; i < G_N_ELEMENTS(scenarios); i++)
        expect_scenario(scratch, scenarios[i]);
    const char *report = expect_scenario(scratch, (Scenario){"handover", 1, 0});
    expect_within(report, "commutativity_race_in_shelf_push");
    expect_within(report, "commutativity_race_in_shelf_pop");
    expect_within(report, " first_caller ");
    expect_within(report, " main ");
    const char *named = expect_scenario(scratch, (Scenario){"stale-output", 1, 0});
    expect_within(named, "the earlier call: tag(name = \"k\", value = 7) -> old = 7\n");
    expect_within(named, "this call: get(name = \"k\") -> ret = ");
    expect_within(named, "only when a.name != b.name");
    expect_within(expect_scenario(scratch, (Scenario){"early-finish", 1, 0}),
                  "the earlier call: raise(k = 0) -> ret = true\n");
    expect_within(expect_scenario(scratch, (Scenario){"ignored", 0, 0}), "NOTHING was checked");
}

Test(export_scenarios, with_gcc) {
    check_scenarios("gcc");
}

Test(export_scenarios, with_clang) {
    check_scenarios(samples_clang());
}

Test(export_scenarios, with_options) {
    g_autoptr(Scratch) scratch =
        build("gcc", "-DSPEX_HAND_OVER_INTEGERS -DSPEX_COUNTED_REFERENCES");
    expect_scenario(scratch, (Scenario){"integer", 1, 0});
    expect_scenario(scratch, (Scenario){"early-finish", 0, 0});
    expect_scenario(scratch, (Scenario){"dropped-reference", 1, 0});
}

/* A description does not say what kind of function a call names. */
Test(export_scenarios, what_cannot_be_wrapped_is_never_passed_over_in_silence) {
    g_autoptr(Scratch) scratch = scratch_new();
    scratch_write(scratch, "get.c", "int map_get(void *map, int k) { return 0; }\n");
    scratch_write(scratch, "main.c", "int main(void) { return 0; }\n");
    scratch_write(scratch, "build",
                  "echo \"$1\" >map.h\n"
                  "gcc -fsanitize=thread -DSPEX_NO_WRAP_map_{put,create,destroy} $2 main.c shim.c "
                  "@flags && ./a.out");
    g_autoptr(Result) result = samples_read(SPEX_SOURCE_DIR "/results/map.json");
    samples_export(scratch, result, "tsan", "shim.c");
    const char *macro = "#define map_get(map, k) 0";
    const char *inlined = "inline int map_get(void *map, int k) { return 0; }";
    const char *local = "static inline int map_get(void *map, int k) { return 0; }";
    expect_within(scratch_run(scratch, "bash", "build", macro).err, "map_get is a macro");
    expect_within(scratch_run(scratch, "bash", "build", inlined).err, "map_get is inline");
    expect_within(scratch_run(scratch, "bash", "build", local).err, "undefined reference");
    expect_exit(0, scratch_run(scratch, "bash", "build", local, "-DSPEX_NO_WRAP_map_get"));
    const Ran plain = scratch_run(scratch, "bash", "build", "int map_get(void *, int);", "get.c");
    expect_exit(0, plain);
    cr_expect(g_str_has_prefix(plain.err, "spex: the shim of map saw no call"), "%s", plain.err);
}

/* Runs each `sh` block of the page. In a `text` block after it, each line must be part of what it
 * printed; with none, it must succeed and ThreadSanitizer be silent. */
Test(export_scenarios, the_worked_examples_are_true) {
    g_autoptr(Scratch) scratch = scratch_new();
    expect_exit(0, project_shell(scratch, "ln -s '" SPEX_SOURCE_DIR "'/{docs,specs} ."));
    g_autoptr(GRegex) block =
        g_regex_new("```sh\n([^`]*)```\n(?:\n```text\n([^`]*)```)?", 0, 0, NULL);
    g_autoptr(GMatchInfo) match = NULL;
    int reports = 0;
    g_regex_match(block, scratch_read(scratch, "docs/races.md"), 0, &match);
    for (; g_match_info_matches(match); g_match_info_next(match, NULL)) {
        g_autofree char *command = g_match_info_expand_references(match, "set -e\n\\1", NULL);
        g_autofree char *shown = g_match_info_expand_references(match, "\\2", NULL);
        const Ran ran = project_shell(scratch, command);
        cr_expect_eq(ran.status, *shown ? 66 : 0, "%s%s", command, ran.err);
        g_auto(GStrv) parts = g_regex_split_simple("\\s*(?:\\.\\.\\.|\n)\\s*", shown, 0, 0);
        for (char **part = parts; *part; part++)
            expect_within(ran.err, *part);
        reports += *shown != 0;
    }
    cr_expect_eq(reports, 2);
}
