#include "tests/support/project.h"

#define SPECS SPEX_SOURCE_DIR "/specs/"

/* The lines of a table that hold pairs, less their evidence. */
static const char *conditions_of(Scratch *scratch, const char *words) {
    g_autofree char *command =
        g_strdup_printf("spex learn %s | sed -nE 's/ (proved|tested) //p'", words);
    return project_shell(scratch, command).out;
}

Test(inferred, gives_the_conditions_of_the_written_model) {
    g_autoptr(Scratch) scratch = scratch_new();
    const char *written = conditions_of(scratch, SPECS "set.yaml --view state");
    expect_within(written, "in items");
    expect_text(conditions_of(scratch, SPECS "set.yaml --view state --no-model"), written);
}

Test(inferred, stays_tested_and_the_result_holds_the_model) {
    g_autoptr(Scratch) scratch = scratch_new();
    const Ran ran = scratch_spex(scratch, "learn", (SPECS "queue.yaml"), "--no-model", "--pair",
                                 "push,pop", "-o", ".");
    expect_exit(0, ran);
    expect_within(ran.out, "a model was inferred");
    const char *result = scratch_read(scratch, "queue.json");
    expect_within(result, "\"evidence\": \"tested\"");
    expect_within(result, "\"inferred\"");
    expect_within(result, "items.push_back(k);");
    expect_exit(0, scratch_spex(scratch, "export", "queue.json", "--format", "c"));
}

Test(inferred, explores_the_pairs_that_the_model_does_not_cover) {
    g_autoptr(Scratch) scratch = scratch_new();
    scratch_write(scratch, "odd.yaml",
                  "spex: 1\nname: odd\nimplementation: {type: int, create: '0'}\noperations:\n"
                  "  set: {args: {k: int}, call: self = k}\n  get: {returns: int, call: self}\n"
                  "  half: {returns: int, call: self / 2}\n");
    const Ran ran = scratch_spex(scratch, "learn", "odd.yaml");
    expect_within(ran.out, "set   set   tested    exact         a.k == b.k\n");
    expect_within(ran.out, "half  half  tested    exact         true\n");
    expect_within(ran.out, "for some operations");
    const Ran state = scratch_spex(scratch, "learn", "odd.yaml", "--view", "state");
    expect_within(state.out, "a.k == value");
    expect_within(state.out, "leaves out `half`");
}

Test(inferred, a_draft_with_a_model_is_proved) {
    g_autoptr(Scratch) scratch = scratch_new();
    expect_exit(0, scratch_spex(scratch, "init", (SPECS "stack.h"), "--model", "-o", "draft.yaml"));
    const char *draft = scratch_read(scratch, "draft.yaml");
    expect_within(draft, "constants:\n  STACK_CAPACITY: 1000\n");
    expect_within(draft, "invariant: items.size() <= STACK_CAPACITY\n");
    expect_within(scratch_spex(scratch, "learn", "draft.yaml", "--pair", "push,pop").out, "proved");
}

Test(inferred, no_model_is_an_error_only_where_one_is_needed) {
    g_autoptr(Scratch) scratch = scratch_new();
    const Ran ran = scratch_spex(scratch, "learn", (SPECS "lru.yaml"), "--view", "state");
    expect_exit(2, ran);
    expect_within(ran.err, "no model was found for `lru`");
    expect_exit(2, scratch_spex(scratch, "init", (SPECS "lru.h"), "--model", "-o", "draft.yaml"));
    cr_expect_not(project_has(scratch, "draft.yaml"));
}
