/* Random models in all three views, and as movers in one, against brute force.
 * SPEX_CAMPAIGN=FIRST,COUNT chooses the seeds and prints the totals; SPEX_CAMPAIGN_LOG=1 prints
 * every pair too. */
#include "tests/gen_spex/spaces/model/brute.h"
#include "tests/ops/random_model.h"

#include <criterion/criterion.h>
#include <stdio.h>
#include <string.h>

typedef struct {
    size_t models, refused, unsettled, pairs[3];
} Totals;

static void judge_pair(Smt *smt, Brute *brute, const Inference *inference, size_t a, size_t b,
                       guint32 seed, Totals *totals) {
    const gint64 start = g_get_monotonic_time();
    g_autoptr(Pair) pair = infer_pair(smt, inference, a, b, NULL);
    cr_assert_not_null(pair);
    const char *note = pair->notes->len ? g_ptr_array_index(pair->notes, 0) : "";
    g_autofree char *line = g_strdup_printf(
        "seed %u %s op%zu/op%zu %s %ld ms %zu questions `%s` %s", seed, view_name(inference->view),
        a, b, precision_name(pair->precision), (long)(g_get_monotonic_time() - start) / 1000,
        pair->questions, pair->condition, note);
    if (g_getenv("SPEX_CAMPAIGN_LOG"))
        fprintf(stderr, "%s\n", line);
    g_autofree char *fault = brute_fault(brute, smt, inference, pair);
    g_autofree char *text = random_model_text(seed, false);
    cr_expect_null(fault, "%s: %s\n%s", line, fault, text);
    for (guint i = 0; i < pair->notes->len; i++)
        cr_expect_null(strstr(g_ptr_array_index(pair->notes, i), "fault in spex"), "%s\n%s", line,
                       text);
    totals->pairs[pair->precision]++;
}

static void judge_model(guint32 seed, Totals *totals) {
    g_autoptr(Smt) smt = smt_new();
    g_autoptr(Description) description = random_model(seed, false);
    Inference inference = {.description = description, .timeout = 1};
    g_autoptr(GError) error = NULL;
    if (!infer_validate(smt, &inference, &error)) {
        cr_expect_not_null(strstr(error->message, "never true"), "%s", error->message);
        totals->refused++;
        return;
    }
    g_autoptr(Brute) brute = brute_new(description);
    for (inference.view = VIEW_CALLS; inference.view <= VIEW_STATE; inference.view++) {
        judge_pair(smt, brute, &inference, 0, 0, seed, totals);
        judge_pair(smt, brute, &inference, 0, 1, seed, totals);
    }
    inference.movers = true;
    inference.view = (View)(seed % (VIEW_STATE + 1));
    judge_pair(smt, brute, &inference, 1, 0, seed, totals);
    totals->models++;
    totals->unsettled += brute_unsettled(brute);
}

Test(campaign, random_models_agree_with_brute_force) {
    g_auto(GStrv) asked =
        g_strsplit(g_getenv("SPEX_CAMPAIGN") ? g_getenv("SPEX_CAMPAIGN") : "", ",", 2);
    const bool chosen = g_strv_length(asked) == 2;
    const guint32 first = chosen ? (guint32)g_ascii_strtoull(asked[0], NULL, 10) : 0;
    const guint32 count = chosen ? (guint32)g_ascii_strtoull(asked[1], NULL, 10) : 30;
    Totals totals = {0};
    for (guint32 seed = first; seed < first + count; seed++)
        judge_model(seed, &totals);
    for (guint32 dialect = SEEDS_NARROW; !chosen && dialect < SEEDS_END; dialect += SEEDS_NARROW)
        for (guint32 seed = dialect; seed < dialect + 6; seed++)
            judge_model(seed, &totals);
    const size_t *pairs = totals.pairs;
    if (chosen)
        fprintf(stderr,
                "%zu models (%zu more refused): %zu pairs exact, %zu conservative, %zu partial; "
                "%zu look-alikes had no script\n",
                totals.models, totals.refused, pairs[PRECISION_EXACT],
                pairs[PRECISION_CONSERVATIVE], pairs[PRECISION_PARTIAL], totals.unsettled);
    /* `false`, partial, would pass everything above. */
    cr_expect(count < 20 || pairs[PRECISION_EXACT] + pairs[PRECISION_CONSERVATIVE] >
                                2 * pairs[PRECISION_PARTIAL]);
}
