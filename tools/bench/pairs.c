/* The paper's section 6.3: the 26 pairs of operations of its four structures. */
#include "gen_spex/learner/learner.h"
#include "ops/read/read.h"
#include "ops/smt/pair.h"
#include "tools/bench/problem.h"

#include <jansson.h>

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

/* Gen-SPEX as the paper runs it: every number compared with every other, and no proof. */
typedef struct {
    size_t cells;
    Spread questions;
    size_t unsound; /* runs whose condition holds of an execution that does not commute */
    size_t wrong;   /* those, and runs whose condition rejects a cell that always commutes */
} AllPairs;

/* The truth: every cell, and those in which some execution does not commute. */
typedef struct {
    Bits vocabulary;
    GArray *cells;
    GHashTable *conflicting;
    size_t questions;
} Truth;

static size_t vocabulary_of(PairFormula *pair, Z3_ast *predicates) {
    Smt *smt = pair->smt;
    size_t count = 0;
    for (size_t i = 0; i < pair->a->n_fields + pair->b->n_fields; i++) {
        Z3_ast x = pair->frame[i];
        if (Z3_get_sort(smt->z3, x) == smt->bools) {
            predicates[count++] = x;
            continue;
        }
        for (size_t j = 0; j < i; j++) {
            Z3_ast y = pair->frame[j];
            if (Z3_get_sort(smt->z3, y) != smt->ints)
                continue;
            predicates[count++] = smt_eq(smt, y, x);
            predicates[count++] = smt_lt(smt, y, x);
            predicates[count++] = smt_lt(smt, x, y);
        }
    }
    return count;
}

static gint by_bits(gconstpointer x, gconstpointer y) {
    const guint64 left = ((const Bits *)x)->words[0], right = ((const Bits *)y)->words[0];
    return (left > right) - (left < right);
}

static Answer ask(void *data, const Bits *cell) {
    Truth *truth = data;
    truth->questions++;
    return g_hash_table_contains(truth->conflicting, cell) ? ANSWER_NO : ANSWER_YES;
}

/* The seed orders the cells, and so decides which example is drawn wherever any would do. */
static Formula *learn(Truth *truth, guint32 seed) {
    g_autoptr(GRand) random = g_rand_new_with_seed(seed);
    g_autofree Bits *cells = g_new0(Bits, truth->cells->len);
    for (gint32 i = 0; i < (gint32)truth->cells->len; i++) {
        const gint32 place = g_rand_int_range(random, 0, i + 1);
        cells[i] = cells[place];
        cells[place] = g_array_index(truth->cells, Bits, i);
    }
    g_autoptr(Domain) domain = domain_of_cells(&truth->vocabulary, cells, truth->cells->len);
    g_autoptr(Learner) learner = learner_new(domain, (Oracle){ask, truth});
    learner_set_probes(learner, G_MAXSIZE);
    return gen_spex(learner);
}

static void run_once(Truth *truth, guint32 seed, AllPairs *result) {
    truth->questions = 0;
    g_autoptr(Formula) condition = learn(truth, seed);
    spread_add(&result->questions, truth->questions);
    bool unsound = false, wrong = false;
    ARRAY_FOR_EACH (const Bits, cell, truth->cells) {
        const bool conflicts = g_hash_table_contains(truth->conflicting, cell);
        wrong |= formula_holds(condition, cell) == conflicts;
        unsound |= formula_holds(condition, cell) && conflicts;
    }
    result->unsound += unsound;
    result->wrong += wrong;
}

static bool all_pairs_run(PairFormula *pair, AllPairs *result, GError **error) {
    Z3_ast predicates[PREDICATES_MAX];
    const size_t count = vocabulary_of(pair, predicates);
    g_assert(count <= 64);
    g_autoptr(Domain) domain = domain_of_solver(pair->smt->z3, pair->solver, predicates, count);
    g_autoptr(GArray) cells = domain_list(domain, G_MAXSIZE);
    theory_assume(pair->theory, pair->conflicts);
    g_autoptr(GArray) conflicts = domain_list(domain, G_MAXSIZE);
    if (!cells || !conflicts)
        return fail_at(error, pair->a->place, "Z3 could not list the cells of this pair");
    g_array_sort(cells, by_bits);
    g_autoptr(GHashTable) conflicting = g_hash_table_new(bits_key_hash, bits_key_equal);
    for (size_t i = 0; i < conflicts->len; i++)
        g_hash_table_add(conflicting, &g_array_index(conflicts, Bits, i));
    Truth truth = {domain->vocabulary, cells, conflicting, 0};
    *result = (AllPairs){.cells = cells->len};
    for (guint32 seed = 1; seed <= SEEDS; seed++)
        run_once(&truth, seed, result);
    return true;
}

/* The same learner, once on each of so many random functions of free Booleans. */
static AllPairs all_pairs_on_booleans(size_t booleans, guint32 functions) {
    g_autoptr(GArray) cells = g_array_new(false, false, sizeof(Bits));
    for (guint64 i = 0; i < (guint64)1 << booleans; i++)
        g_array_append_vals(cells, &(Bits){{i}}, 1);
    g_autoptr(GRand) random = g_rand_new_with_seed(0);
    AllPairs result = {.cells = cells->len};
    for (guint32 seed = 1; seed <= functions; seed++) {
        g_autoptr(GHashTable) negative = g_hash_table_new(bits_key_hash, bits_key_equal);
        for (size_t i = 0; i < cells->len; i++)
            if (g_rand_boolean(random))
                g_hash_table_add(negative, &g_array_index(cells, Bits, i));
        run_once(&(Truth){bits_below(booleans), cells, negative, 0}, seed, &result);
    }
    return result;
}

/* What the program itself prints, with the real C as the oracle. */
static json_t *learn_by_program(const char *path, GError **error) {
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
    AllPairs baseline = {0};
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
    json_auto_t *result = learn_by_program(path, error);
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
    g_autoptr(GString) rows = g_string_new(
        "pair|precision|questions|paper|atoms|paper|all-pairs: cells|questions|wrong|unsound");
    CountTable table = {.rows = rows, .labels = 2};
    for (size_t i = 0; i < G_N_ELEMENTS(structures); i++)
        if (!add_structure(&table, &structures[i], error))
            return false;
    count_table_finish(&table, out);
    g_string_append_printf(out, "\n`wrong` and `unsound` count runs, out of %d for each pair.\n",
                           SEEDS);
    g_string_append_printf(out,
                           "\nThe same learner, with no proof, is wrong on %zu of %d random "
                           "functions of %d Booleans.\n",
                           all_pairs_on_booleans(BOOLEANS, FUNCTIONS).wrong, FUNCTIONS, BOOLEANS);
    return true;
}

const Section section_pairs = {"pairs", "Questions on pairs of operations", true, run};
