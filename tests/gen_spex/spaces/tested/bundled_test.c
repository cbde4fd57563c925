/* With the model set aside, each bundled spec must come to what its model proves. */
#include "tests/gen_spex/spaces/tested/tested.h"
#include "tools/diff/diff.h"

#include <criterion/parameterized.h>

typedef struct {
    char file[64];
    View view;
} Case;

/* The list with a model has no `guard`s, so it cannot run without the model. */
static bool has_model(const char *name) {

    g_autofree char *path = g_strconcat(SPECS, name, NULL), *text = NULL;
    return !g_str_equal(name, "array_list_modelled.yaml") &&
           g_file_get_contents(path, &text, NULL, NULL) &&
           strstr(text, g_str_has_suffix(name, ".yaml") ? "\nstate:" : "@spex state");
}

/* The `args` view, which is the same work again, is left to the specs with their own C. */
static bool is_of_library(const char *name) {
    g_autofree char *stem = g_strndup(name, strcspn(name, "."));
    g_autofree char *header = g_strconcat(SPECS, stem, ".h", NULL);
    return !g_file_test(header, G_FILE_TEST_EXISTS);
}

ParameterizedTestParameters(explored_bundled, agrees_with_the_model) {
    static Case cases[64];
    size_t count = 0;
    g_autoptr(GDir) folder = g_dir_open(SPECS, 0, NULL);
    for (const char *name; (name = g_dir_read_name(folder)) && count + 2 <= G_N_ELEMENTS(cases);)
        for (View view = VIEW_CALLS;
             has_model(name) && view <= (is_of_library(name) ? VIEW_CALLS : VIEW_ARGS); view++) {
            g_strlcpy(cases[count].file, name, sizeof cases[count].file);
            cases[count++].view = view;
        }
    return cr_make_param_array(Case, cases, count);
}

/* Exploring ranges of billions of keys takes minutes, and leaves some pairs partial. A spec that
 * has them is compared without them. */
static char *path_without_ranges(Scratch *scratch, const char *file) {
    g_autofree char *path = g_strconcat(SPECS, file, NULL), *text = NULL;
    cr_assert(g_file_get_contents(path, &text, NULL, NULL));
    g_autoptr(GRegex) ranges =
        g_regex_new("^  (add_range|remove_range|rank):\\n(    .*\\n)+", G_REGEX_MULTILINE, 0, NULL);
    g_autofree char *rest = g_regex_replace_literal(ranges, text, -1, 0, "", 0, NULL);
    if (g_str_equal(rest, text))
        return g_steal_pointer(&path);
    scratch_write(scratch, file, rest);
    return g_strdup(scratch_path(scratch, file));
}

/* The solver compares the conditions on every execution of the model. */
ParameterizedTest(Case *each, explored_bundled, agrees_with_the_model) {
    g_autoptr(Scratch) scratch = scratch_new();
    g_autofree char *path = path_without_ranges(scratch, each->file);
    g_autoptr(Result) tested = learned(path, "--view", view_name(each->view), "--no-model");
    g_autoptr(Result) proved = learned(path, "--view", view_name(each->view));
    g_autoptr(Diff) diff = diff_new(tested, proved, 60, NULL);
    cr_assert(diff && diff->pairs->len == proved->pairs->len);
    for (guint i = 0; i < diff->pairs->len; i++) {
        const PairDiff *change = diff->pairs->pdata[i];
        const Pair *ours = tested->pairs->pdata[i], *theirs = proved->pairs->pdata[i];
        cr_expect(change->verdict == DIFF_UNCHANGED && ours->precision == theirs->precision,
                  "%s, %s/%s: %s `%s`, but the model gives %s `%s`", each->file, change->a,
                  change->b, precision_name(ours->precision), change->old,
                  precision_name(theirs->precision), change->new);
        cr_expect_eq(ours->evidence, EVIDENCE_TESTED);
    }
}
