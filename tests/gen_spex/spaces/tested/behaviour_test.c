/* What exploring has to notice in code, and what it has to say. */
#include "tests/gen_spex/spaces/tested/tested.h"

#define KEYS (TESTED_DATA "keys.h")
#define NAMES (TESTED_DATA "names.yaml")
#define PILE (TESTED_DATA "pile.h")

Test(explored, a_plain_header_needs_nothing_more) {
    g_autoptr(Result) result = learned(KEYS);
    expect_pair(result, "add", "add", PRECISION_EXACT, "a.k != b.k || (!a.ret && !b.ret)");
    expect_bound(result, "executions were tested");
    expect_bound(result, "no capacity was met");
}

Test(explored, a_draft_runs_unchanged) {
    g_autoptr(Scratch) scratch = scratch_new();
    scratch_write(scratch, "keys.h", scratch_read(scratch, KEYS));
    expect_exit(0, scratch_spex(scratch, "init", "keys.h", "-o", "keys.yaml"));
    g_autoptr(Result) result = learned(scratch_path(scratch, "keys.yaml"), "--view", "args");
    expect_pair(result, "has", "add", PRECISION_CONSERVATIVE, "a.k != b.k");
}

Test(explored, a_capacity_is_met_that_no_constant_gives_away) {
    g_autoptr(Result) result = learned(KEYS, "-DROOM=(13*17)", "--pair", "add,add");
    expect_pair(result, "add", "add", PRECISION_CONSERVATIVE, "a.ret == b.ret");
    expect_bound(result, "221 calls of `add`");
}

Test(explored, a_large_constant_beside_a_linear_search_is_named_and_left) {
    g_autoptr(Result) result = learned(KEYS, "-DROOM=70000", "--pair", "has,has");
    expect_bound(result, "the constant 70000 is beyond the longest fill");
}

Test(explored, a_special_key_gets_into_the_condition) {
    g_autoptr(Result) result = learned(KEYS, "-DIGNORED=77", "--view", "args");
    expect_pair(result, "has", "add", PRECISION_CONSERVATIVE, "a.k != b.k || a.k == 77");
}

Test(explored, order_is_seen_after_many_evictions) {
    g_autoptr(Result) result =
        learned((TESTED_DATA "cache.yaml"), "--pair", "get,get", "--pair", "put,put");
    expect_pair(result, "get", "get", PRECISION_CONSERVATIVE, "a.k == b.k");
    expect_pair(result, "put", "put", PRECISION_CONSERVATIVE, "a.k == b.k && a.v == b.v");
}

Test(explored, overflow_is_left_out_and_said_to_be) {
    g_autoptr(Result) result = learned((TESTED_DATA "account.yaml"), "--pair", "deposit,withdraw");
    expect_pair(result, "deposit", "withdraw", PRECISION_CONSERVATIVE, "a.n == 0 || b.n == 0");
    expect_bound(result, "signed overflow is left out");
}

Test(explored, colliding_keys_give_a_remainder) {
    g_autoptr(Result) result = learned((TESTED_DATA "slots.yaml"));
    expect_pair(result, "put", "put", PRECISION_EXACT, "a.k == b.k || a.k % 8 != b.k % 8");
}

Test(explored, equal_tells_states_apart) {
    g_autoptr(Result) result = learned((TESTED_DATA "log.yaml"));
    expect_pair(result, "write", "write", PRECISION_EXACT, "a.k == b.k");
}

Test(explored, neither_the_seed_nor_the_other_pairs_matter) {
    g_autoptr(Result) all = learned(SPECS "queue.yaml", "--no-model");
    g_autoptr(Result) one =
        learned((SPECS "queue.yaml"), "--no-model", "--seed", "7", "--pair", "push,pop");
    const Pair *alone = one->pairs->pdata[0], *among = result_find_pair(all, alone->a, alone->b);
    cr_expect_str_eq(alone->condition, among->condition);
    cr_expect_str_eq(alone->domain, among->domain);
    cr_expect_eq(alone->questions, among->questions);
}

Test(explored, effort_buys_executions) {
    g_autoptr(Result) usual = learned(KEYS, "--pair", "has,add");
    g_autoptr(Result) more = learned(KEYS, "--pair", "has,add", "--audit", "3");
    cr_expect_gt(g_ascii_strtoull(more->bounds->pdata[0], NULL, 10),
                 2 * g_ascii_strtoull(usual->bounds->pdata[0], NULL, 10));
}

static void expect_finding(const char *fault, const char *headline, const char *calls) {
    g_autoptr(Scratch) scratch = scratch_new();
    const Ran ran = scratch_spex(scratch, "learn", "--no-infer", (TESTED_DATA "pile.yaml"), fault);
    expect_exit(1, ran);
    expect_within(ran.err, headline);
    expect_within(ran.err, calls);
}

Test(explored, faults_are_findings_with_shrunk_calls) {
    expect_finding("-DFAULT=CRASHES", "crashes with SIGABRT",
                   "*self);\n    pile_push(self, 0);\n    pile_push(self, 0);\n    "
                   "pile_push(self, 0);  //");
    expect_finding("-DFAULT=HANGS", "hangs",
                   "*self);\n    pile_push(self, 0);\n    pile_push(self, -1);  //");
    expect_finding("-DFAULT=EXITS", "exits with status 3",
                   "*self);\n    pile_push(self, 2147483647);  //");
    expect_finding(
        "-DFAULT=GAMBLES", "answers differently twice",
        "*self);\n    pile_push(self, 0);\n    pile_push(self, 0);\n    pile_pop(self);  //");
}

Test(explored, the_rest_of_the_table_stands_beside_a_finding) {
    g_autoptr(Scratch) scratch = scratch_new();
    const Ran ran = scratch_spex(scratch, "learn", "--no-infer", PILE, "-DFAULT=CRASHES");
    expect_exit(1, ran);
    expect_within(ran.err, "crashes with SIGABRT");
    expect_within(ran.out, "`push` was set aside, because the code crashed");
}

Test(explored, a_guessed_argument_is_not_held_against_the_code) {
    g_autoptr(Result) result = learned_in_part(PILE, "-DFAULT=EXITS");
    expect_pair(result, "push", "pop", PRECISION_PARTIAL, "false");
    expect_note(result, "push", "pop", "push(2147483647), which is probably not allowed");
    /* With no `push` the stack is always empty, and there two of these do commute. */
    expect_pair(result, "pop", "pop", PRECISION_PARTIAL, "false");
}

Test(explored, keys_that_share_a_bit_under_a_hash_are_found) {
    g_autoptr(Result) result = learned_in_part((TESTED_DATA "bloom.yaml"), "--view", "args");
    cr_expect_str_eq(pair_named(result, "add", "has")->condition, "false");
    expect_pair(result, "add", "add", PRECISION_EXACT, "true");
}

Test(explored, each_type_is_spoken_of_as_it_can_be) {
    g_autoptr(Result) result =
        learned_in_part(NAMES, "--pair", "store,count", "--pair", "feed,digest");
    expect_pair(result, "store", "count", PRECISION_EXACT, "a.ret != STORED");
    expect_pair(result, "feed", "digest", PRECISION_EXACT, "a.data.size() == 0");
}

Test(explored, strings_that_differ_in_case_are_tried) {
    g_autoptr(Result) result = learned_in_part(NAMES, "--pair", "rename,is_named");
    cr_expect_str_eq(pair_named(result, "rename", "is_named")->condition, "false");
}

Test(explored, an_order_that_only_the_layout_shows_is_noted) {
    g_autoptr(Result) result = learned(NAMES, "--pair", "store,store", "--pair", "feed,feed");
    expect_pair(result, "store", "store", PRECISION_EXACT, "a.ret == b.ret");
    expect_note(result, "store", "store", "`first_key` would show the order");
    cr_expect_eq(pair_named(result, "store", "store")->notes->len, 1);
    cr_expect_eq(pair_named(result, "feed", "feed")->notes->len, 0);
}

Test(explored, globals_are_no_fault) {
    g_autoptr(Result) result = learned(PILE, "-DFAULT=KEEPS_GLOBALS", "--pair", "pop,pop");
    expect_pair(result, "pop", "pop", PRECISION_EXACT, "a.ret == b.ret");
    expect_bound(result, "a process of its own");
}

Test(explored, what_needs_a_model_is_refused) {
    g_autoptr(Scratch) scratch = scratch_new();
    scratch_write(
        scratch, "tally.yaml",
        "spex: 1\nname: tally\nstate: {n: int}\nimplementation: {type: int, create: '0'}\n"
        "operations:\n  down:\n    requires: n > 0\n    call: self--;\n    model: n -= 1;\n");
    const Ran unguarded = scratch_spex(scratch, "learn", "--no-infer", "tally.yaml", "--no-model");
    expect_exit(2, unguarded);
    expect_within(unguarded.err, "tally.yaml:7:15");
    expect_within(unguarded.err, "add a `guard`");
    const Ran stateful = scratch_spex(scratch, "learn", "--no-infer", KEYS, "--view", "state");
    expect_exit(2, stateful);
    expect_within(stateful.err, "with no model");
}

Test(explored, check_sees_a_set_become_bounded) {
    g_autoptr(Scratch) scratch = scratch_new();
    expect_exit(0, scratch_spex(scratch, "learn", "--no-infer", KEYS, "-o", "known"));
    expect_exit(
        0, scratch_spex(scratch, "check", "--no-infer", KEYS, "--against", "known", "--seed", "5"));
    const Ran bounded =
        scratch_spex(scratch, "check", "--no-infer", KEYS, "--against", "known", "-DROOM=50");
    expect_exit(1, bounded);
    expect_within(bounded.out, "commutes less");
    expect_within(bounded.out, "-> false");
}

Test(explored, the_domain_keeps_other_words_from_counting_as_a_change) {
    g_autoptr(Scratch) scratch = scratch_new();
    expect_exit(0, scratch_spex(scratch, "learn", "--no-infer", KEYS, "-o", "."));
    scratch_write(scratch, "old.json", scratch_read(scratch, "keys.json"));
    project_edit(scratch, "old.json", "\"a.k != b.k || (!a.ret && !b.ret)\"",
                 "\"a.k != b.k || a.ret == b.ret\"");
    expect_exit(0, scratch_spex(scratch, "diff", "old.json", "keys.json"));
    project_edit(scratch, "old.json", "\"a.k != b.k || a.ret == b.ret\"",
                 "\"a.k != b.k || !a.ret\"");
    expect_exit(1, scratch_spex(scratch, "diff", "old.json", "keys.json"));
}
