#include "ops/lang/condition.h"
#include "ops/lang/english.h"
#include "ops/lang/kinds.h"
#include "ops/read/read.h"
#include "ops/run/cast_advice.h"
#include "ops/run/interpret.h"
#include "tests/ops/random_model.h"
#include "tests/support/project.h"

#include <stdint.h>

/* The model is on line 9, from column 7. */
static Description *with_model(const char *returns, const char *model, GError **error) {
    g_autofree char *text = g_strdup_printf(
        "spex: 1\nname: t\nstate: {n: int, s: set<string>, q: seq<int>, m: \"map<int, int>\"}\n"
        "operations:\n  op:\n    args: {k: int, p: pointer}\n    %s\n    model: |\n      %s\n",
        returns, model);
    return read_yaml_text("t.yaml", text, error);
}

Test(language, a_mistake_is_shown_at_its_column_with_its_cause) {
    static const char *const cases[][4] = {
        {"", "n += kk;", "9:12", "unknown name `kk`; did you mean `k`?"},
        {"", "n = k > 0;", "9:13", "is a bool, where an integer is needed"},
        {"", "if (k) n = 1;", "9:11", "compare it with 0"},
        {"", "if (k = 1) n = 1;", "9:13", "write `==`"},
        {"", "n = 1", "9:12", "expected `;`"},
        {"", "n++;", "9:8", "write `+= 1`"},
        {"", "int x = 1;", "9:7", "declared with `let`"},
        {"", "while (true) n = 1;", "9:7", "no loops"},
        {"", "q.add(k);", "9:9", "is a seq, which has no `add`"},
        {"", "q.push_bakc(k);", "9:9", "did you mean `push_back`?"},
        {"", "s.add(p);", "9:13", "is a pointer, where a string is needed"},
        {"", "let x = s.min();", "9:17", "only integers have an order"},
        {"", "let x = q;", "9:15", "is a collection"},
        {"", "let k = 1;", "9:11", "already declared"},
        {"", "{ let x = 1; } n = x;", "9:26", "unknown name `x`"},
        {"", "q.size() = 1;", "9:9", "can be assigned"},
        {"", "q.size();", "9:7", "does nothing"},
        {"", "if (k & 1 == 0) n = 1;", "9:13", "with its parentheses"},
        {"", "n = 1.5;", "9:11", "integers only"},
        {"", "n = 09;", "9:11", "not a number"},
        {"", "/* open", "9:7", "never closed"},
        {"", "return k;", "9:7", "declares none"},
        {"returns: int", "if (k > 0) return 1;", "9:7", "no `return`"},
        {"returns: int", "if (k > 0) return 1; else n = 1;", "9:33", "no `return`"},
        {"requires: q.pop_front() > 0", "n = 1;", "7:17", "only a model may"},
    };
    for (size_t i = 0; i < G_N_ELEMENTS(cases); i++) {
        g_autoptr(GError) error = NULL;
        cr_assert_null(with_model(cases[i][0], cases[i][1], &error), "%s", cases[i][1]);
        g_autofree char *place = g_strdup_printf("t.yaml:%s: error: ", cases[i][2]);
        expect_within(error->message, place);
        expect_within(error->message, cases[i][3]);
    }
}

Test(language, very_deep_and_very_long_expressions_are_refused) {
    static const char *const units[] = {"(", "-", "1 + ", "true ? 1 : ", "q["};
    for (size_t i = 0; i < G_N_ELEMENTS(units); i++) {
        g_autoptr(GString) model = g_string_new("n = ");
        for (int n = 0; n < 20000; n++)
            g_string_append(model, units[i]);
        g_autoptr(GError) error = NULL;
        cr_assert_null(with_model("", g_string_append(model, "1;")->str, &error));
        expect_within(error->message, "nested more than");
    }
}

static Number value_of(const char *model) {
    g_autoptr(Description) description = with_model("returns: long", model, NULL);
    cr_assert_not_null(description, "%s", model);
    g_autoptr(State) state = state_new(description);
    Call call = {.op = description_op(description, 0)};
    cr_assert_eq(interpret_call(state, &call), STEP_DONE);
    return call.values[2];
}

/* The C compiler is the reference. */
#define AS_IN_C(expression) cr_expect_eq(value_of("return " #expression ";"), (expression))

Test(language, arithmetic_and_precedence_are_those_of_c) {
    AS_IN_C(-7 / 2);
    AS_IN_C(-7 % 2);
    AS_IN_C(7 / -2);
    AS_IN_C(7 % -2);
    AS_IN_C(1 - 2 - 3 * 4 % 5);
    AS_IN_C(0x10 + 010 + 'a' + 3L);
    AS_IN_C((-7 >> 1) + (5 << 3) + ~9);
    AS_IN_C((12 & -5) | (3 ^ 9));
    AS_IN_C((uint8_t)300 + (int8_t)200 + (int16_t)-40000 + (long)(uint32_t)-1);
    cr_expect_eq(value_of("return 1 | 6 ^ 5 & 4 << 1 + 1 >> 2;"), 1 | (6 ^ (5 & ((4 << 2) >> 2))));
    cr_expect_eq(value_of("n = 6; n |= 1; n <<= 2; n ^= 5; n &= ~8; n >>= 1; return n;"), 8);
    cr_expect_eq(value_of("return (1 << 64) + (1 << -1) + (-1 >> 64);"), 0);
    cr_expect_eq(value_of("return (uint64_t)((uint64_t)-1 * (uint64_t)-3);"), 3);
    AS_IN_C(1 > 2 ? 3 : 4 < 5 ? 6 : 7);
}

Test(language, what_is_not_there_reads_as_zero_and_is_left_alone) {
    cr_expect_eq(value_of("return 5 / k + 5 % k + q.pop_back() + q[3] + m[1] + m.max();"), 0);
    cr_expect_eq(
        value_of("q.push_back(4); q[1] = 9; q[-1] = 9; m.remove(2); return q.size() + q.back();"),
        5);
    cr_expect_eq(value_of("m[3] += 0; return 3 in m ? m.size() : -1;"), 1);
    cr_expect_eq(value_of("q.push_back(4); if (false && q.pop_back() > 0) n = 1; return q.size();"),
                 1);
}

Test(language, a_seq_is_searched_and_changed_in_the_middle) {
#define FILLED "q.push_back(7); q.push_back(7); q.insert_at(1, 5); q.insert_at(4, 9); "
    cr_expect_eq(value_of(FILLED "return q.size() * 100 + q[1] * 10 + q.count(7);"), 352);
    cr_expect_eq(value_of(FILLED "return q.index_of(7) * 10 + q.last_index_of(7);"), 2);
    cr_expect_eq(value_of(FILLED "return q.index_of(9) + q.last_index_of(9) + q.remove_at(3);"),
                 -2);
    cr_expect_eq(value_of(FILLED "q.remove(7); return q.remove_at(0) * 10 + q.front();"), 57);
#undef FILLED
}

Test(language, keys_have_ranges_and_neighbours) {
#define FILLED "m[2] = 1; m[3] = 1; m[4] = 0; m[8] = 1; "
    cr_expect_eq(value_of(FILLED "return m.count_range(3, 8) * 10 + m.count_range(9, 0);"), 20);
    cr_expect_eq(value_of(FILLED "return m.first_absent(2) * 10 + m.first_absent(1);"), 51);
    cr_expect_eq(value_of(FILLED "return m.ceiling(5) * 100 + m.floor(7) * 10 + m.floor(3);"), 843);
    cr_expect_eq(value_of(FILLED "return m.ceiling(9) + m.floor(1);"), 0);
    cr_expect_eq(value_of(FILLED "m.remove_range(3, 8); return m.size() * 10 + m.max();"), 28);
    cr_expect_eq(value_of(FILLED "return (forall (x in m) x > 1 && x < 9) ? 1 : 0;"), 1);
    cr_expect_eq(value_of(FILLED "return (exists (x in m) m[x] == 0 && x != 4) ? 1 : 0;"), 0);
    cr_expect_eq(
        value_of("let forall = 2; let exists = 3; let long = 9; return (long) - forall * exists;"),
        3);
#undef FILLED
}

Test(language, a_value_beyond_its_type_is_reported) {
    g_autoptr(Description) description = with_model("", "n += k;", NULL);
    g_autoptr(State) state = state_new(description);
    Call call = {description_op(description, 0), {G_MAXINT32}};
    cr_expect_eq(interpret_call(state, &call), STEP_DONE);
    cr_expect_eq(interpret_call(state, &call), STEP_OVERFLOW);
    cr_expect_eq(state->stores[0].scalar, (Number)2 * G_MAXINT32);
}

Test(language, unsigned_values_wrap_as_in_c_and_a_missing_cast_is_named) {
    g_autoptr(Description) description = read_yaml_text(
        "t.yaml",
        "spex: 1\nname: t\nstate: {n: uint8_t, m: \"map<uint8_t, uint16_t>\"}\noperations:\n"
        "  op: {args: {k: uint8_t}, returns: uint8_t, outputs: {over: bool},\n"
        "       model: \"over = n + k > 9; n += k; m[k + 250] -= 1; return m[k + 250] + n;\"}\n",
        NULL);
    g_autoptr(State) state = state_new(description);
    g_autoptr(Script) script = script_new();
    uint8_t n = 0;
    uint16_t m[256] = {0};
    for (int k = 3; k < 256; k += 50) {
        Call call = {description_op(description, 0), {k}};
        cr_assert_eq(interpret_call(state, &call), STEP_DONE);
        script_append(script, &call);
        n = (uint8_t)(n + k);
        cr_expect_eq(call.values[1], (uint8_t)(--m[(uint8_t)(k + 250)] + n));
        cr_expect_eq(state->stores[0].scalar, n);
    }
    g_autofree char *advice = cast_advice(description, script);
    expect_within(advice, "`k + 250` is 503, which `uint8_t` cannot hold");
    expect_within(advice, "write `(uint8_t)(k + 250)`");
}

Test(language, c_spellings_of_a_type_are_one_type) {
    cr_expect_eq(type_named("long unsigned  int", false), type_named("unsigned long", false));
    cr_expect_eq(type_named("signed", false), type_named("int", false));
    cr_expect_eq(type_named("signed char", false)->min, -128);
    cr_expect_null(type_named("long short", false));
    cr_expect_null(type_named("real", false));
}

Test(language, a_printed_model_means_the_same) {
    for (guint32 n = 0; n < 300; n++) {
        const guint32 seed = n + n * SEEDS_NARROW % SEEDS_END;
        g_autoptr(Description) description = random_model(seed, true);
        g_autoptr(Description) reread = random_model(seed, true);
        Operation *op = g_ptr_array_index(reread->operations, 0);
        g_autofree char *text = stmt_text(op->model);
        op->model_text = snippet_whole(reread->arena, "printed", text);
        cr_assert(description_check(reread, NULL), "%s", text);
        g_autoptr(GRand) rand = g_rand_new_with_seed(seed);
        g_autoptr(State) one = state_new(description);
        g_autoptr(State) other = state_new(description);
        for (guint i = 0; i < 24; i++) {
            Call call =
                random_call(rand, description_op(description, i % description->operations->len));
            Call twin = call;
            twin.op = description_op(reread, call.op->index);
            cr_assert_eq(interpret_call(one, &call), interpret_call(other, &twin));
            twin.op = call.op;
            cr_assert(call_same_results(&call, &twin) && state_equal(one, other), "%s", text);
        }
    }
}

Test(language, state_that_no_result_depends_on_is_not_observed) {
    g_autoptr(Description) description =
        with_model("returns: int",
                   "if (k > n) n = k; if (q.size() > 2) return 0; m[k] += 1; return m[k];", NULL);
    cr_expect_not(description_variable(description, 0)->observed);
    cr_expect_not(description_variable(description, 1)->observed);
    cr_expect(description_variable(description, 2)->observed);
    cr_expect(description_variable(description, 3)->observed);
    cr_expect_not(description_variable(description, 3)->keys_matter);
}

Test(language, kinds_follow_the_flow_of_values) {
    g_autoptr(Description) description =
        with_model("returns: int", "if (n < 7) m[k] = n; return m[k];", NULL);
    const Kinds *kinds = kinds_infer(description->arena, description);
    const Kind *key = kinds_of_field(kinds, description_op(description, 0), 0);
    const Kind *result = kinds_of_field(kinds, description_op(description, 0), 2);
    cr_expect_eq(key, kinds_of_part(kinds, 3, PART_KEY));
    cr_expect_eq(result, kinds_of_part(kinds, 0, PART_VALUE));
    cr_expect_neq(key, result);
    cr_expect(result->ordered && !key->ordered);
    cr_expect_eq(result->constants->len, 2);
}

Test(language, a_condition_is_put_in_words_and_keeps_to_its_view) {
    g_autoptr(Description) description = with_model("returns: bool", "return k in m;", NULL);
    const Operation *op = description_op(description, 0);
    const Snippet text =
        snippet_whole(description->arena, "c", "a.k < b.k || !a.ret && b.p != null");
    g_autofree char *words = condition_in_words(
        condition_parse(description->arena, description, op, op, VIEW_CALLS, &text, NULL));
    cr_expect_str_eq(words, "a's k is less than b's k, or a returns false and b's p is not null");
    g_autoptr(GError) error = NULL;
    cr_assert_null(
        condition_parse(description->arena, description, op, op, VIEW_ARGS, &text, &error));
    expect_within(error->message, "`a.ret` is a result, which the `args` view cannot see");
}
