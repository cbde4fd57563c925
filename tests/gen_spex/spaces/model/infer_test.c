#include "gen_spex/infer/learn.h"
#include "gen_spex/spaces/model/spot_check.h"
#include "ops/read/read.h"
#include "tests/gen_spex/spaces/model/brute.h"
#include "tests/support/project.h"

#include <string.h>

#define DATA SPEX_SOURCE_DIR "/tests/gen_spex/spaces/model/data/"

/* Returns how many pairs were partial. */
static size_t judge_file(const char *path) {
    g_autoptr(GPtrArray) descriptions = read_descriptions(path, NULL, NULL);
    cr_assert_not_null(descriptions, "%s", path);
    Inference inference = {.description = g_ptr_array_index(descriptions, 0), .timeout = 600};
    g_autoptr(Smt) smt = smt_new();
    cr_assert(infer_validate(smt, &inference, NULL), "%s", path);
    g_autoptr(Brute) brute = brute_new(inference.description);
    size_t partial = 0;
    for (inference.view = VIEW_CALLS; inference.view <= VIEW_STATE; inference.view++)
        for (size_t a = 0; a < inference.description->operations->len; a++)
            for (size_t b = a; b < inference.description->operations->len; b++) {
                g_autoptr(Pair) pair = infer_pair(smt, &inference, a, b, NULL);
                g_autofree char *fault = brute_fault(brute, smt, &inference, pair);
                cr_expect_null(fault, "%s %s %zu/%zu `%s`: %s", path, view_name(inference.view), a,
                               b, pair->condition, fault);
                partial += pair->precision == PRECISION_PARTIAL;
            }
    cr_expect_eq(brute_unsettled(brute), 0, "%s", path);
    return partial;
}

Test(infer, the_papers_structures_agree_with_brute_force) {
    static const char *const names[] = {"set", "queue", "register", "map"};
    for (size_t i = 0; i < G_N_ELEMENTS(names); i++) {
        g_autofree char *path = g_strdup_printf(SPEX_SOURCE_DIR "/specs/%s.yaml", names[i]);
        cr_expect_eq(judge_file(path), 0, "%s", path);
    }
}

Test(infer, everyday_structures_agree_with_brute_force) {
    static const char *const names[] = {"account",   "bounded_set", "dial",  "latch",
                                        "semaphore", "sorted_set",  "store", "tally",
                                        "tickets",   "vector",      "window"};
    for (size_t i = 0; i < G_N_ELEMENTS(names); i++) {
        g_autofree char *path = g_strdup_printf(DATA "%s.yaml", names[i]);
        cr_expect_eq(judge_file(path), 0, "%s", path);
    }
}

/* pop and has commute if the value occurs again in the rest, which takes `count` to say. */
Test(infer, a_deque_that_is_searched_agrees_with_brute_force) {
    cr_expect_eq(judge_file(DATA "deque.yaml"), 0);
}

Test(infer, bits_ranges_and_bytes_agree_with_brute_force) {
    static const char *const names[] = {"flags", "intervals", "blobs"};
    for (size_t i = 0; i < G_N_ELEMENTS(names); i++) {
        g_autofree char *path = g_strdup_printf(DATA "%s.yaml", names[i]);
        cr_expect_eq(judge_file(path), 0, "%s", path);
    }
}

Test(infer, the_second_opinion_refutes_an_unsound_condition_and_no_sound_one) {
    g_autoptr(GPtrArray) descriptions = read_descriptions(DATA "account.yaml", NULL, NULL);
    const Description *account = g_ptr_array_index(descriptions, 0);
    const Operation *withdraw = description_find_op(account, "withdraw", NULL);
    static const char *const conditions[] = {"a.ret == b.ret", "a.ret || !b.ret"};
    for (size_t unsound = 0; unsound < 2; unsound++) {
        const Snippet text = snippet_whole(account->arena, "c", conditions[unsound]);
        const Expr *condition =
            condition_parse(account->arena, account, withdraw, withdraw, VIEW_CALLS, &text, NULL);
        cr_expect_eq(spot_check_refutes(account, withdraw, withdraw, false, condition), unsound);
    }
}

static Ran learn(Scratch *scratch, const char *body, const char *view, const char *pair) {
    g_autofree char *text = g_strconcat("spex: 1\nname: t\n", body, NULL);
    return scratch_spex(scratch, "learn", scratch_write(scratch, "t.yaml", text), "--view", view,
                        "--pair", pair);
}

#define MAX_REGISTER                                                                               \
    "state: {top: int}\noperations:\n  get: {returns: int, model: return top;}\n"                  \
    "  set: {args: {k: int}, model: if (k > top) top = k;}\n"

Test(infer, simple_invariants_are_found_without_being_told) {
    g_autoptr(Scratch) scratch = scratch_new();
    expect_within(learn(scratch, MAX_REGISTER, "args", "get,set").out, "conservative  b.k <= 0\n");
    const Ran ran = learn(scratch,
                          "state: {next: long, live: set<long>}\noperations:\n"
                          "  make: {model: live.add(next); next += 1;}\n"
                          "  early: {returns: bool, model: return next + 1 in live;}\n",
                          "args", "make,early");
    expect_within(ran.out, "exact      true\n");
}

#define EVEN                                                                                       \
    "state: {n: int}\noperations:\n  step: {model: n += 2;}\n"                                     \
    "  odd: {returns: bool, model: return n % 4 == 1;}\n"

Test(infer, a_state_that_cannot_be_built_asks_for_an_invariant) {
    g_autoptr(Scratch) scratch = scratch_new();
    const Ran without = learn(scratch, EVEN, "args", "step,odd");
    expect_exit(3, without);
    expect_within(without.out, "rule it out with an `invariant`: n = ");
    expect_within(learn(scratch, "invariant: n % 2 == 0\n" EVEN, "args", "step,odd").out,
                  "exact      true\n");
}

Test(infer, an_invariant_that_is_false_shows_the_call_that_breaks_it) {
    g_autoptr(Scratch) scratch = scratch_new();
    const Ran broken = learn(scratch, "invariant: top != 3\n" MAX_REGISTER, "calls", "get,get");
    expect_exit(2, broken);
    expect_within(broken.err, "t.yaml:3:12: error: the invariant does not hold: set(3) breaks it");
    expect_within(learn(scratch, "invariant: top > 0\n" MAX_REGISTER, "calls", "get,get").err,
                  "does not hold of a new object, where top = 0");
}

Test(infer, an_invariant_that_is_true_but_too_weak_to_prove_is_called_that) {
    g_autoptr(Scratch) scratch = scratch_new();
    const Ran ran = learn(scratch,
                          "invariant: n != 3\nstate: {n: int}\noperations:\n"
                          "  step: {returns: int, model: n += 2; return n;}\n",
                          "calls", "step,step");
    expect_exit(2, ran);
    expect_within(ran.err, "cannot be proved: step() breaks it from n = 1");
}

Test(infer, a_requires_that_is_never_true_is_an_error) {
    g_autoptr(Scratch) scratch = scratch_new();
    const Ran ran = learn(
        scratch, MAX_REGISTER "  odd: {args: {k: uint8_t}, requires: k > 255, model: top = k;}\n",
        "calls", "get,get");
    expect_exit(2, ran);
    expect_within(ran.err, "t.yaml:7:39: error: this `requires` is never true");
}

Test(infer, a_difference_that_no_call_shows_counts_and_is_owned_up_to) {
    g_autoptr(Scratch) scratch = scratch_new();
    const Ran ran = learn(scratch,
                          "state: {n: int}\noperations:\n  set: {args: {k: int}, model: n = k;}\n"
                          "  zero: {returns: int, model: return n - n;}\n",
                          "args", "set,set");
    expect_exit(3, ran);
    expect_within(ran.out, "partial    a.k == b.k\n");
    expect_within(ran.out, "they count as different");
}

Test(infer, a_state_of_a_thousand_elements_is_built_and_run_on_the_code) {
    g_autoptr(Scratch) scratch = scratch_new();
    const Ran ran = scratch_spex(scratch, "explain", (SPEX_SOURCE_DIR "/specs/stack.h"), "push",
                                 "push", "-DSTACK_CAPACITY=1000");
    expect_exit(0, ran);
    expect_within(ran.out, "the code was run");
    expect_within(ran.out, "; 992 more calls; ");
}

#define COUNTER(type, step)                                                                        \
    "state: {n: " type "}\noperations:\n  busy: {returns: bool, model: return n != 0;}\n"          \
    "  add: {args: {d: uint8_t}, returns: bool, model: n += " step "; return n == 0;}\n"

Test(infer, a_condition_holds_of_calls_that_wrap) {
    g_autoptr(Scratch) scratch = scratch_new();
    const Ran narrow = learn(scratch, COUNTER("uint8_t", "d"), "calls", "busy,add");
    expect_exit(0, narrow);
    expect_within(narrow.out, "conservative  b.d == 0\n");
    cr_expect_null(strstr(narrow.out, "million"));
}

Test(infer, a_limit_that_takes_over_a_million_calls_is_left_out_with_a_note) {
    g_autoptr(Scratch) scratch = scratch_new();
    const Ran late = learn(scratch, COUNTER("uint32_t", "1"), "args", "add,add");
    expect_within(late.out, "exact      true\n");
    expect_within(late.out, "takes over a million calls");
    expect_within(learn(scratch, COUNTER("uint32_t", "20 * d + 1"), "args", "add,add").out,
                  "false\n");
    expect_within(learn(scratch, COUNTER("uint16_t", "1"), "args", "add,add").out, "false\n");
    cr_expect_null(
        strstr(learn(scratch, COUNTER("uint32_t", "1"), "args", "busy,add").out, "million"));
}

Test(infer, an_invariant_that_wrapping_breaks_is_a_finding_with_its_calls) {
    g_autoptr(Scratch) scratch = scratch_new();
    const Ran ran = learn(scratch,
                          "invariant: tail <= head\nstate: {head: uint8_t, tail: uint8_t}\n"
                          "operations:\n  put: {model: head += 1;}\n"
                          "  take: {returns: bool, model: if (tail == head) return false; "
                          "tail += 1; return true;}\n",
                          "args", "put,take");
    expect_exit(1, ran);
    expect_within(ran.err, "does not hold once `head` wraps");
    expect_within(ran.err, "put(); put()");
}

static const SpaceClass *real_class;

/* As the real one, but that it cannot decide a whole condition. */
static SearchResult exists_unless_whole(Space *space, const Query *query, Bits *cell) {
    return space->n_predicates && space->predicates[space->n_predicates - 1].weight == G_MAXUINT8
               ? SEARCH_GAVE_UP
               : real_class->exists(space, query, cell);
}

Test(infer, a_last_proof_that_is_not_decided_admits_nothing) {
    g_autoptr(GPtrArray) descriptions = read_descriptions(DATA "account.yaml", NULL, NULL);
    const Inference inference = {.description = g_ptr_array_index(descriptions, 0)};
    g_autoptr(Smt) smt = smt_new();
    g_autoptr(Arena) arena = arena_new();
    Space *space = infer_space(smt, arena, &inference, 0, 0);
    real_class = space->class;
    SpaceClass undecided = *real_class;
    undecided.exists = exists_unless_whole;
    space->class = &undecided;
    g_autoptr(Pair) pair = pair_new(0, 0);
    g_autoptr(Formula) condition = learn_pair(space, pair, NULL);
    cr_assert_not_null(condition);
    cr_expect_str_eq(pair->condition, "false");
    cr_expect_eq(pair->precision, PRECISION_PARTIAL);
    expect_within(g_ptr_array_index(pair->notes, 0), "gave up on the last check");
}
