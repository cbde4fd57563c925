#include "tests/gen_spex/spaces/tested/tested.h"

#include <string.h>

Result *learn_result(const char *const *words) {
    g_autoptr(Scratch) scratch = scratch_new();
    g_autoptr(GStrvBuilder) builder = g_strv_builder_new();
    g_strv_builder_add_many(builder, SPEX_PROGRAM, "learn", "--format", "json", "--no-cache",
                            "--timeout", "600", NULL);
    g_strv_builder_addv(builder, (const char **)words);
    g_auto(GStrv) argv = g_strv_builder_end(builder);
    const Ran ran = scratch_spawn(scratch, (const char *const *)argv);
    cr_assert_eq(ran.status, 0, "%s: exit %d\n%s%s", words[0], ran.status, ran.out, ran.err);
    Result *result = result_read(scratch_write(scratch, "result.json", ran.out), NULL);
    cr_assert(result);
    return result;
}

void expect_pair(const Result *result, const char *a, const char *b, Precision precision,
                 const char *condition) {
    const Pair *pair =
        result_find_pair(result, description_find_op(result->description, a, NULL)->index,
                         description_find_op(result->description, b, NULL)->index);
    cr_assert(pair);
    cr_expect_eq(pair->evidence, EVIDENCE_TESTED);
    cr_expect_str_eq(pair->condition, condition, "%s/%s is `%s`", a, b, pair->condition);
    cr_expect_eq(pair->precision, precision, "%s/%s is %s", a, b, precision_name(pair->precision));
}

void expect_bound(const Result *result, const char *part) {
    g_autoptr(GString) all = g_string_new(NULL);
    for (guint i = 0; i < result->bounds->len; i++)
        g_string_append_printf(all, "%s\n", (const char *)result->bounds->pdata[i]);
    expect_within(all->str, part);
}
