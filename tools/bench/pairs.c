/* The paper's section 6.3: the 26 pairs of operations of its four structures. */
#include "ops/read/read.h"
#include "tools/bench/all_pairs.h"
#include "tools/bench/problem.h"
#include "tools/bench/section.h"

#include <jansson.h>
#include <string.h>

enum { PAIRS_MAX = 10, BOOLEANS = 4, FUNCTIONS = 1000 };

typedef struct {
    const char *name; /* in specs, where the operations stand in the paper's order */
    struct {
        size_t questions, atoms;
    } paper[PAIRS_MAX];
} PaperStructure;

static const PaperStructure structures[] = {
    {"set", {{6, 0}, {10, 2}, {11, 2}, {5, 0}, {9, 3}, {9, 1}, {6, 1}, {9, 3}, {6, 1}, {1, 0}}},
    {"queue", {{1, 0}, {3, 1}, {3, 1}, {3, 0}, {3, 1}, {3, 0}, {3, 0}, {3, 1}, {3, 1}, {1, 0}}},
    {"register", {{1, 0}, {4, 2}, {20, 3}}},
    {"map", {{31, 0}, {154, 2}, {842, 4}}},
};

/* What the program itself prints, with the real C as the oracle. */
static json_t *learn(const char *path, GError **error) {
    const char *const words[] = {SPEX_PROGRAM, "learn",      path, "--format",
                                 "json",       "--no-cache", NULL};
    g_autofree char *out = NULL;
    int status = 0;
    const bool ran = g_spawn_sync(NULL, (char **)words, NULL, G_SPAWN_DEFAULT, NULL, NULL, &out,
                                  NULL, &status, NULL);
    json_t *result = ran && status == 0 ? json_loads(out, 0, NULL) : NULL;
    if (!result)
        fail_at(error, (Place){0}, "`spex learn %s` failed", path);
    return result;
}

static size_t atoms_in(const char *condition) {
    if (g_str_equal(condition, "true") || g_str_equal(condition, "false"))
        return 0;
    g_auto(GStrv) atoms = g_regex_split_simple("&&|\\|\\|", condition, 0, 0);
    return g_strv_length(atoms);
}

static const char *text_of(const json_t *pair, const char *key) {
    return json_string_value(json_object_get(pair, key));
}

static bool add_baseline(CountTable *table, const Description *description, const json_t *pair,
                         GError **error) {
    g_autoptr(Smt) smt = smt_new();
    g_autoptr(Arena) arena = arena_new();
    const Operation *a = description_find_op(description, text_of(pair, "a"), NULL);
    const Operation *b = description_find_op(description, text_of(pair, "b"), NULL);
    AllPairs baseline;
    if (!all_pairs_run(pair_formula_new(smt, arena, description, &(Facts){0}, a, b), &baseline,
                       error))
        return false;
    count_table_count(table, baseline.cells);
    count_table_spread(table, baseline.questions);
    count_table_count(table, baseline.wrong);
    count_table_count(table, baseline.unsound);
    return true;
}

static bool add_structure(CountTable *table, const PaperStructure *structure, GError **error) {
    g_autofree char *path = g_strdup_printf("%s/specs/%s.yaml", SPEX_SOURCE_DIR, structure->name);
    g_autoptr(GPtrArray) descriptions = read_descriptions(path, NULL, error);
    if (!descriptions)
        return false;
    json_auto_t *result = learn(path, error);
    const json_t *pairs = json_object_get(result, "pairs");
    g_assert(json_array_size(pairs) <= PAIRS_MAX);
    for (size_t i = 0; i < json_array_size(pairs); i++) {
        const json_t *pair = json_array_get(pairs, i);
        count_table_row(table, "%s %s/%s|%s", structure->name, text_of(pair, "a"),
                        text_of(pair, "b"), text_of(pair, "precision"));
        count_table_count(table, (size_t)json_integer_value(json_object_get(pair, "questions")));
        count_table_count(table, structure->paper[i].questions);
        count_table_count(table, atoms_in(text_of(pair, "condition")));
        count_table_count(table, structure->paper[i].atoms);
        if (!add_baseline(table, descriptions->pdata[0], pair, error))
            return false;
    }
    return result != NULL;
}

static bool run(GString *out, GError **error) {
    g_autoptr(CountTable) table = count_table_new(
        "pair|precision|questions|paper|atoms|paper|all-pairs: cells|questions|wrong|unsound", 2);
    for (size_t i = 0; i < G_N_ELEMENTS(structures); i++)
        if (!add_structure(table, &structures[i], error))
            return false;
    count_table_finish(table, out);
    g_string_append_printf(out, "\n`wrong` and `unsound` count runs, out of %d for each pair.\n",
                           SEEDS);
    g_string_append_printf(out,
                           "\nThe same learner, with no proof, is wrong on %zu of %d random "
                           "functions of %d Booleans.\n",
                           all_pairs_on_booleans(BOOLEANS, FUNCTIONS).wrong, FUNCTIONS, BOOLEANS);
    return true;
}

const Section section_pairs = {"pairs", "Questions on pairs of operations", true, run};
