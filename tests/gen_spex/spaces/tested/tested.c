#include "tests/gen_spex/spaces/tested/tested.h"

#include <string.h>

Result *learn_result(bool may_be_partial, const char *const *words) {
    g_autoptr(Scratch) scratch = scratch_new();
    g_autoptr(GStrvBuilder) builder = g_strv_builder_new();
    g_strv_builder_add_many(builder, SPEX_PROGRAM, "learn", "--format", "json", "--no-cache",
                            "--no-infer", "--timeout", "600", NULL);
    g_strv_builder_addv(builder, (const char **)words);
    g_auto(GStrv) argv = g_strv_builder_end(builder);
    const Ran ran = scratch_spawn(scratch, (const char *const *)argv);
    cr_assert(ran.status == 0 || (may_be_partial && ran.status == 3), "%s: exit %d\n%s%s", words[0],
              ran.status, ran.out, ran.err);
    Result *result = result_read(scratch_write(scratch, "result.json", ran.out), NULL);
    cr_assert(result);
    return result;
}

const Pair *pair_named(const Result *result, const char *a, const char *b) {
    const Pair *pair =
        result_find_pair(result, description_find_op(result->description, a, NULL)->index,
                         description_find_op(result->description, b, NULL)->index);
    cr_assert(pair);
    return pair;
}

void expect_pair(const Result *result, const char *a, const char *b, Precision precision,
                 const char *condition) {
    const Pair *pair = pair_named(result, a, b);
    cr_expect_eq(pair->evidence, EVIDENCE_TESTED);
    cr_expect_str_eq(pair->condition, condition, "%s/%s is `%s`", a, b, pair->condition);
    cr_expect_eq(pair->precision, precision, "%s/%s is %s", a, b, precision_name(pair->precision));
}

static void expect_among(const GPtrArray *sentences, const char *part) {
    g_autoptr(GString) all = g_string_new(NULL);
    LIST_FOR_EACH (const char, sentence, sentences)
        g_string_append_printf(all, "%s\n", sentence);
    expect_within(all->str, part);
}

void expect_note(const Result *result, const char *a, const char *b, const char *part) {
    expect_among(pair_named(result, a, b)->notes, part);
}

void expect_bound(const Result *result, const char *part) {
    expect_among(result->bounds, part);
}
