#include "ops/read/read.h"
#include "ops/run/interpret.h"
#include "tests/support/project.h"
#include "tools/diff/report.h"

/* A result with one pair, whose condition is given and not learned. */
static Result *result_of(Arena *arena, const char *body, View view, const char *a, const char *b,
                         const char *condition) {
    g_autoptr(GError) error = NULL;
    Description *description =
        read_yaml_text("t.yaml", arena_printf(arena, "spex: 1\nname: t\n%s", body), &error);
    cr_assert(description, "%s", error ? error->message : "");
    arena_own(arena, description, (GDestroyNotify)description_free);
    Result *result = arena_own(arena, result_new(description, view), (GDestroyNotify)result_free);
    Pair *pair = pair_new(description_find_op(description, a, NULL)->index,
                          description_find_op(description, b, NULL)->index);
    g_free(pair->condition);
    pair->condition = g_strdup(condition);
    cr_assert(result_add_pair(result, pair, &error), "%s", error ? error->message : "");
    return result;
}

static const Diff *compare(Arena *arena, const Result *old, const Result *new) {
    Diff *diff = arena_own(arena, diff_new(old, new, 60, NULL), (GDestroyNotify)diff_free);
    cr_assert(diff);
    return diff;
}

static const PairDiff *only_pair(const Diff *diff) {
    cr_assert_eq(diff->pairs->len, 1);
    return g_ptr_array_index(diff->pairs, 0);
}

#define ITEMS "state: {items: set<int>}\noperations:\n"
#define HAS "  has: {args: {k: int}, returns: bool, model: return k in items;}\n"
#define ADD(test)                                                                                  \
    "  add: {args: {k: int}, returns: bool,\n"                                                     \
    "        model: 'if (" test ") return false; items.add(k); return true;'}\n"
#define SET ITEMS HAS ADD("k in items")
#define BOUNDED_SET ITEMS HAS ADD("k in items || items.size() >= 2")

Test(diff, renaming_and_reordering_are_no_change) {
    g_autoptr(Arena) arena = arena_new();
    const char *renamed = "state: {keys: set<int>}\noperations:\n"
                          "  add: {args: {x: int32_t}, returns: bool,\n"
                          "        model: 'let was = x in keys; keys.add(x); return !was;'}\n"
                          "  has: {args: {y: int}, returns: bool, model: return y in keys;}\n";
    cr_expect_not(diff_has_changes(
        compare(arena, result_of(arena, SET, VIEW_CALLS, "has", "add", "a.k != b.k || !b.ret"),
                result_of(arena, renamed, VIEW_CALLS, "add", "has", "!a.ret || a.x != b.y"))));
    cr_expect_not(diff_has_changes(compare(
        arena, result_of(arena, SET, VIEW_STATE, "has", "add", "a.k != b.k || b.k in items"),
        result_of(arena, renamed, VIEW_STATE, "add", "has", "a.x != b.y || b.y in keys"))));
}

Test(diff, ignores_what_cannot_happen_but_not_what_now_can) {
    g_autoptr(Arena) arena = arena_new();
    /* In a set without a bound, an add that fails has found its key, and so would `has`. */
    const char *loose = "a.k != b.k || !b.ret", *tight = "a.k != b.k || (a.ret && !b.ret)";
    const Result *old = result_of(arena, SET, VIEW_CALLS, "has", "add", loose);
    cr_expect_not(diff_has_changes(
        compare(arena, old, result_of(arena, SET, VIEW_CALLS, "has", "add", tight))));
    const Result *bounded = result_of(arena, BOUNDED_SET, VIEW_CALLS, "has", "add", tight);
    const PairDiff *pair = only_pair(compare(arena, old, bounded));
    cr_assert_eq(pair->verdict, DIFF_LESS);
    cr_expect(g_str_has_suffix(pair->less->a, "-> false") &&
              g_str_has_suffix(pair->less->b, "-> false"));
    cr_expect_not(diff_has_changes(compare(arena, bounded, old)));
}

Test(diff, a_constant_counts_by_its_value) {
    g_autoptr(Arena) arena = arena_new();
    const char *condition = "items.size() < room";
    const Diff *diff = compare(
        arena, result_of(arena, "constants: {room: 3}\n" SET, VIEW_STATE, "add", "add", condition),
        result_of(arena, "constants: {room: 2}\n" SET, VIEW_STATE, "add", "add", condition));
    cr_assert_eq(only_pair(diff)->verdict, DIFF_LESS);
    cr_expect_str_eq(only_pair(diff)->old, "items.size() < 3");
    expect_within(only_pair(diff)->less->state, "items = {");
}

Test(diff, a_model_free_result_is_compared_within_its_domain) {
    g_autoptr(Arena) arena = arena_new();
    const Result *old = result_of(arena, SET, VIEW_CALLS, "add", "add", "a.k != b.k || !a.ret");
    Result *new = result_of(arena, SET, VIEW_CALLS, "add", "add", "a.k != b.k || !b.ret");
    new->model_free = true;
    cr_expect_eq(only_pair(compare(arena, old, new))->verdict, DIFF_BOTH);
    Pair *pair = g_ptr_array_steal_index(new->pairs, 0);
    pair->domain = g_strdup("a.ret == b.ret");
    cr_assert(result_add_pair(new, pair, NULL));
    cr_expect_eq(only_pair(compare(arena, old, new))->verdict, DIFF_UNCHANGED);
}

Test(diff, lists_operations_signatures_and_labels) {
    g_autoptr(Arena) arena = arena_new();
    Result *old = result_of(arena, SET, VIEW_CALLS, "add", "add", "a.k != b.k || !a.ret");
    old->audited = true;
    ((Pair *)old->pairs->pdata[0])->precision = PRECISION_EXACT;
    const Diff *diff = compare(arena, old,
                               result_of(arena,
                                         ITEMS "  add: {args: {k: int}, model: items.add(k);}\n"
                                               "  clear: {model: items.clear();}\n",
                                         VIEW_CALLS, "add", "add", "true"));
    g_autofree char *text = report_text(diff, false), *markdown = report_markdown(diff);
    expect_within(text, "add/add may commute less: `a.ret` is gone");
    expect_within(text, "operation removed: has\n    old: has(k: int) -> bool\n");
    expect_within(text, "operation added: clear\n");
    expect_within(text,
                  "signature changed: add\n    old: add(k: int) -> bool\n    new: add(k: int)\n");
    expect_within(text, "weaker label: implementation\n    old: audited\n    new: none\n");
    expect_within(text, "weaker label: add/add\n    old: exact\n    new: partial\n");
    expect_within(markdown, "- `add/add` **may commute less**");
    g_autoptr(json_t) json = report_json(diff);
    cr_expect_eq(json_array_size(json_object_get(json, "changes")), 5);
}

static void expect_report(const Diff *diff, const char *part) {
    g_autofree char *text = report_text(diff, false);
    expect_within(text, part);
}

Test(diff, a_name_that_moves_changes_the_signature) {
    g_autoptr(Arena) arena = arena_new();
#define PUT(args, model)                                                                           \
    result_of(arena,                                                                               \
              "state: {m: 'map<int, int>'}\n"                                                      \
              "operations: {put: {args: {" args "}, model: '" model "'}}",                         \
              VIEW_ARGS, "put", "put", "false")
    expect_report(
        compare(arena, PUT("k: int, v: int", "m[k] = v;"), PUT("v: int, k: int", "m[v] = k;")),
        "signature changed: put");
}

static const Result *gate_of(Arena *arena, const char *first, int room) {
    return result_of(arena,
                     arena_printf(arena,
                                  "state: {n: int}\ninvariant: 0 <= n && n <= %d\noperations:\n%s"
                                  "  enter: {returns: int,\n"
                                  "    model: 'let was = n; if (n < %d) n += 1; return was;'}\n",
                                  room, first, room),
                     VIEW_CALLS, "enter", "enter", "a.ret == b.ret");
}

/* With room for one, two results differ only if one is 0, and the shim tests just that. */
Test(diff, finds_a_conflict_that_the_old_shim_misses_though_the_condition_stays) {
    g_autoptr(Arena) arena = arena_new();
    const Diff *wider = compare(arena, gate_of(arena, "", 1), gate_of(arena, "", 2));
    cr_expect_eq(only_pair(wider)->verdict, DIFF_UNCHANGED);
    expect_report(wider, "conflict that the old shim misses: enter/enter");
    expect_report(wider, "enter() -> 2");
    expect_report(
        compare(arena, gate_of(arena, "", 1), gate_of(arena, "  idle: {model: n = n;}\n", 2)),
        "conflict that the old shim misses");
    cr_expect_not(diff_has_changes(compare(arena, gate_of(arena, "", 2), gate_of(arena, "", 1))));
    cr_expect_not(diff_has_changes(compare(arena, gate_of(arena, "", 2), gate_of(arena, "", 3))));
}

static const Result *taker_of(Arena *arena, const char *failure) {
    return result_of(
        arena,
        arena_printf(arena,
                     "state: {n: int}\nimplementation: {type: box *, create: make()}\n"
                     "operations: {take: {returns: bool, outputs: {out: int},\n"
                     "  call: 'take(self, &out)',\n"
                     "  model: 'if (n > 2) { %s return false; } n += 1; out = n; return true;'}}",
                     failure),
        VIEW_CALLS, "take", "take", "false");
}

Test(diff, finds_an_output_that_the_old_shim_takes_for_zero) {
    g_autoptr(Arena) arena = arena_new();
    const Result *silent = taker_of(arena, ""), *telling = taker_of(arena, "out = n;");
    expect_report(compare(arena, silent, telling), "out may be set when it returns false");
    cr_expect_not(diff_has_changes(compare(arena, telling, silent)));
    cr_expect_not(diff_has_changes(compare(arena, silent, taker_of(arena, "out = 0;"))));
}

static const Result *called_by(Arena *arena, const char *create, const char *call) {
    return result_of(arena,
                     arena_printf(arena,
                                  "implementation: {type: box *, create: '%s'}\n"
                                  "operations: {op: {args: {k: int}, returns: bool, call: '%s'}}",
                                  create, call),
                     VIEW_CALLS, "op", "op", "false");
}

Test(diff, finds_a_call_that_the_old_shim_would_wrap_wrongly) {
    static const char *const changed[] = {"g(self, k) == 0",    "f(k, self) == 0",
                                          "f(self, &k) == 0",   "f(self, k) != 0",
                                          "f(self, k, 1) == 0", "f(self, k + 1) == 0"};
    g_autoptr(Arena) arena = arena_new();
    const Result *old = called_by(arena, "make()", "f(self, k) == 0");
    for (size_t i = 0; i < G_N_ELEMENTS(changed); i++)
        expect_report(compare(arena, old, called_by(arena, "make()", changed[i])),
                      "C call changed: op\n    old: f(self, argument 1)==0\n");
    expect_report(compare(arena, old, called_by(arena, "build()", "f(self, k) == 0")),
                  "C call changed: create");
    cr_expect_not(diff_has_changes(
        compare(arena, old, called_by(arena, "make()", "return (int)f(self, (long)k)==0;"))));
    cr_expect_not(diff_has_changes(compare(arena, called_by(arena, "make()", "F(self, k)"), old)));
}

static const char *random_condition(Arena *arena, GRand *random, int depth) {
    static const char *const atoms[] = {"a.ret", "!b.ret",     "!a.ret",
                                        "b.ret", "a.k == b.k", "a.k < b.k"};
    if (depth == 0)
        return atoms[g_rand_int_range(random, 0, G_N_ELEMENTS(atoms))];
    const char *left = random_condition(arena, random, depth - 1);
    const char *right = random_condition(arena, random, g_rand_int_range(random, 0, depth));
    return arena_printf(arena, "(%s %s %s)", left, g_rand_boolean(random) ? "&&" : "||", right);
}

/* Runs both calls, in either order, from every set of the keys 0 to 3. */
static unsigned verdict_by_brute_force(const Result *old, const Result *new) {
    const Pair *before = old->pairs->pdata[0], *now = new->pairs->pdata[0];
    unsigned verdict = DIFF_UNCHANGED;
    for (unsigned bits = 0; bits < 1U << 9; bits++) {
        g_autoptr(State) state = state_new(new->description);
        for (unsigned key = 0; key < 4; key++)
            if (bits >> key & 1)
                store_apply(&state->stores[0], SHAPE_SET, EXPR_INSERT, key);
        Call calls[] = {{description_op(new->description, now->a), {bits >> 4 & 3}},
                        {description_op(new->description, now->b), {bits >> 6 & 3}}};
        interpret_call(state, &calls[bits >> 8]);
        interpret_call(state, &calls[!(bits >> 8)]);
        const Number frame[] = {calls[0].values[0], calls[0].values[1], calls[1].values[0],
                                calls[1].values[1]};
        const bool held = interpret_expr(before->condition_tree, NULL, frame, NULL);
        if (held != (bool)interpret_expr(now->condition_tree, NULL, frame, NULL))
            verdict |= held ? DIFF_LESS : DIFF_MORE;
    }
    return verdict;
}

Test(diff, agrees_with_brute_force_on_random_conditions) {
    g_autoptr(GRand) random = g_rand_new_with_seed(7);
    unsigned seen = 0;
    for (int round = 0; round < 60; round++) {
        g_autoptr(Arena) arena = arena_new();
        const char *a = round % 2 ? "has" : "add", *first = random_condition(arena, random, 2);
        const char *other = random_condition(arena, random, 2);
        const char *second =
            round % 3 ? arena_printf(arena, "%s %s %s", first, round % 3 == 1 ? "&&" : "||", other)
                      : other;
        const Result *old = result_of(arena, SET, VIEW_CALLS, a, "add", first);
        const Result *new =
            result_of(arena, round % 4 < 2 ? SET : BOUNDED_SET, VIEW_CALLS, a, "add", second);
        const DiffVerdict verdict = only_pair(compare(arena, old, new))->verdict;
        cr_expect_eq(verdict, verdict_by_brute_force(old, new), "%s against %s", first, second);
        seen |= 1U << verdict;
    }
    cr_expect_eq(seen, 0xF, "each of the four verdicts should come up");
}

Test(diff, the_command_exits_by_meaning_and_refuses_two_views) {
    g_autoptr(Scratch) project = project_new();
    expect_exit(0, scratch_spex(project, "learn", "box.yaml", "--view", "all", "-o", "old"));
    project_make_plain_register(project);
    expect_exit(0, scratch_spex(project, "learn", "box.yaml", "-o", "new"));
    expect_exit(0, scratch_spex(project, "diff", "old/box.json", "old/box.json"));
    expect_exit(2, scratch_spex(project, "diff", "old/box.json", "old/box.args.json"));
    const Ran ran = scratch_spex(project, "diff", "old/box.json", "new/box.json", "--format=json");
    expect_exit(1, ran);
    expect_within(ran.out, "\"verdict\": \"commutes less\"");
}
