/* The unguided learners that the paper compares itself with. Where they may take any consistent
 * conjunction or any distinguishing example, they take a random one. */
#include "tools/bench/problem.h"

typedef struct {
    const Problem *problem;
    GRand *random;
    Cube literals;     /* true of every positive example */
    GArray *negatives; /* of Bits */
    GPtrArray *open;   /* the cells about which consistent conjunctions still disagree */
} VersionSpace;

static size_t below(VersionSpace *versions, size_t count) {
    return (size_t)g_rand_int_range(versions->random, 0, (gint32)count);
}

/* Each literal with even odds, then one more for each negative example that is still let in. */
static Cube consistent_conjunction(VersionSpace *versions) {
    Bits care = {0};
    BITS_FOR_EACH (predicate, &versions->literals.care)
        bits_put(&care, predicate, g_rand_boolean(versions->random));
    ARRAY_FOR_EACH (const Bits, negative, versions->negatives) {
        const Bits violated = cube_violated(&versions->literals, negative);
        const Bits excluding = bits_and(&violated, &care);
        if (!bits_empty(&excluding))
            continue;
        size_t predicate = bits_next(&violated, 0);
        for (size_t skip = below(versions, bits_count(&violated)); skip > 0; skip--)
            predicate = bits_next(&violated, predicate + 1);
        bits_put(&care, predicate, true);
    }
    return cube_of(&versions->literals.value, &care);
}

/* Of two consistent conjunctions. NULL if they are equivalent. */
static const Bits *distinguishing_example(VersionSpace *versions, const Cube *x, const Cube *y) {
    g_autoptr(GPtrArray) differing = g_ptr_array_new();
    LIST_FOR_EACH (Bits, cell, versions->open)
        if (cube_holds(x, cell) != cube_holds(y, cell))
            g_ptr_array_add(differing, cell);
    return differing->len ? differing->pdata[below(versions, differing->len)] : NULL;
}

static void close_settled_cells(VersionSpace *versions) {
    g_autoptr(Formula) settled = formula_new();
    formula_add(settled, &versions->literals);
    ARRAY_FOR_EACH (const Bits, negative, versions->negatives) {
        const Bits violated = cube_violated(&versions->literals, negative);
        formula_add(settled, (Cube[]){cube_of(negative, &violated)});
    }
    for (guint i = versions->open->len; i-- > 0;)
        if (formula_holds(settled, versions->open->pdata[i]))
            g_ptr_array_remove_index_fast(versions->open, i);
}

static void add_example(VersionSpace *versions, const Bits *cell) {
    const Bits violated = cube_violated(&versions->literals, cell);
    const Bits kept = bits_without(&versions->literals.care, &violated);
    if (cube_holds(&versions->problem->target, cell))
        versions->literals = cube_of(cell, &kept);
    else
        g_array_append_vals(versions->negatives, cell, 1);
    close_settled_cells(versions);
}

/* Asks about an example that tells two consistent conjunctions apart, while there are two. */
static size_t oracle_guided(VersionSpace *versions) {
    size_t questions = 0;
    while (versions->open->len > 0) {
        const Cube one = consistent_conjunction(versions);
        const Cube other = consistent_conjunction(versions);
        const Bits *cell = distinguishing_example(versions, &one, &other);
        if (cell) {
            add_example(versions, cell);
            questions++;
        }
    }
    return questions;
}

/* Proposes a consistent conjunction, and is given a counterexample, until it is right. */
static size_t cegis(VersionSpace *versions) {
    for (size_t questions = 1;; questions++) {
        const Cube candidate = consistent_conjunction(versions);
        const Bits *cell = distinguishing_example(versions, &candidate, &versions->problem->target);
        if (!cell)
            return questions;
        add_example(versions, cell);
    }
}

static size_t run_once(const Problem *problem, size_t (*learn)(VersionSpace *), guint32 seed) {
    g_autoptr(GRand) random = g_rand_new_with_seed(seed);
    g_autoptr(GArray) negatives = g_array_new(false, false, sizeof(Bits));
    g_autoptr(GPtrArray) open = g_ptr_array_new();
    const Bits all = bits_below(problem->concept->predicates->len);
    VersionSpace versions = {
        problem, random,
        cube_of(&problem->example, problem->concept->negations ? &all : &problem->example),
        negatives, open};
    for (size_t i = 0; i < problem->cells->len; i++)
        g_ptr_array_add(open, &g_array_index(problem->cells, Bits, i));
    close_settled_cells(&versions);
    return learn(&versions);
}

static Spread run_all(const Problem *problem, size_t (*learn)(VersionSpace *)) {
    Spread spread = {0};
    for (guint32 seed = 1; seed <= SEEDS; seed++)
        spread_add(&spread, run_once(problem, learn, seed));
    return spread;
}

Spread baseline_oracle_guided_at_random(const Problem *problem) {
    return run_all(problem, oracle_guided);
}

Spread baseline_cegis(const Problem *problem) {
    return run_all(problem, cegis);
}
