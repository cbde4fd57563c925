#include "tools/bench/all_pairs.h"

#include "gen_spex/learner/learner.h"
#include "tools/bench/problem.h"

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

bool all_pairs_run(PairFormula *pair, AllPairs *result, GError **error) {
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

AllPairs all_pairs_on_booleans(size_t booleans, guint32 functions) {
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
