/* Gen-SPEX (the paper's section 5), and the proof loop that repairs it.
 *
 * A sub-concept is generalised from one example, and is a conjunction of clauses over that
 * example's literals. It is kept as the cubes that the clauses exclude. */
#include "gen_spex/learner/examples.h"

/* The most cubes that one sub-concept is written as. What they leave out is learned later. */
enum { CUBES_MAX = 8 };

/* Adds the clause that one of `literals` keeps the value that it has in the example. */
static void require_one_of(Formula *excluded, const KnownCell *example, const Bits *literals) {
    const Cube all_changed = {*literals, bits_without(literals, &example->cell)};
    formula_add(excluded, &all_changed);
}

/* C-SPEX as modified for Gen-SPEX: only an example of the other kind says anything for sure. */
static Formula *c_spex_modified(Learner *learner, const KnownCell *example) {
    Bits open = learner->domain->vocabulary;
    const Cube literals = cube_of(&example->cell, &open);
    Formula *excluded = formula_new();
    while (!bits_empty(&open) && !learner_halted(learner)) {
        g_autoptr(GArray) cells = get_min_literal_and_examples(
            learner->domain, &(Region){.outside = excluded}, &literals, &open, learner->probes);
        for (size_t i = 0; cells && i < cells->len; i++) {
            const Bits *cell = &g_array_index(cells, Bits, i);
            const Bits relaxed = cube_violated(&literals, cell);
            if (learner_ask(learner, cell) != example->positive)
                require_one_of(excluded, example, &relaxed);
        }
    }
    return excluded;
}

/* Where `other` differs from the example, less what does not matter to its own sub-concept. */
static Bits difference(const Learner *learner, const KnownCell *example, const KnownCell *other) {
    const Formula *cover = learner->covers[other->positive];
    for (size_t i = 0; i < cover->cubes->len; i++)
        if (cube_holds(formula_cube(cover, i), &other->cell))
            return cube_violated(formula_cube(cover, i), &example->cell);
    return bits_xor(&example->cell, &other->cell);
}

/* The paper would reject a sub-concept that holds an example of the other kind, and may then learn
 * the same one for ever. It is narrowed instead, at worst to the example's own cell. */
static void exclude_known(const Learner *learner, const KnownCell *example, Formula *excluded) {
    for (size_t i = 0; i < learner->examples->len; i++) {
        const KnownCell *other = learner_example(learner, i);
        if (other->positive != example->positive && !formula_holds(excluded, &other->cell)) {
            const Bits different = difference(learner, example, other);
            require_one_of(excluded, example, &different);
        }
    }
}

/* Whether the sub-concept goes too far, judged by its cells that are least like the example. */
static bool overgen(Learner *learner, const KnownCell *example, const Formula *excluded) {
    const Bits *vocabulary = &learner->domain->vocabulary;
    const Cube opposite = {*vocabulary, bits_without(vocabulary, &example->cell)};
    g_autoptr(GArray) cells = domain_all_nearest(learner->domain, &(Region){.outside = excluded},
                                                 &opposite, learner->probes);
    for (size_t i = 0; i < cells->len; i++)
        if (learner_ask(learner, &g_array_index(cells, Bits, i)) != example->positive)
            return true;
    return false;
}

static gint by_size(gconstpointer x, gconstpointer y) {
    return (gint)bits_count(&((const Cube *)x)->care) - (gint)bits_count(&((const Cube *)y)->care);
}

/* The shortest cubes of (cubes && clause). All literals are the example's. */
static Formula *multiply(const Formula *cubes, const KnownCell *example, const Bits *clause) {
    g_autoptr(Formula) product = formula_new();
    for (size_t i = 0; i < cubes->cubes->len; i++) {
        BITS_FOR_EACH (predicate, clause) {
            Cube cube = *formula_cube(cubes, i);
            cube_put(&cube, predicate, bits_has(&example->cell, predicate));
            formula_add(product, &cube);
        }
    }
    g_array_sort(product->cubes, by_size);
    Formula *shortest = formula_new();
    for (size_t i = 0; i < product->cubes->len && shortest->cubes->len < CUBES_MAX; i++) {
        const Cube *cube = formula_cube(product, i);
        bool absorbed = false;
        for (size_t j = 0; j < shortest->cubes->len && !absorbed; j++) {
            const Bits extra = bits_without(&formula_cube(shortest, j)->care, &cube->care);
            absorbed = bits_empty(&extra);
        }
        if (!absorbed)
            formula_add(shortest, cube);
    }
    return shortest;
}

static void add_sub_concept(Learner *learner, const KnownCell *example, Formula *excluded) {
    g_autoptr(Formula) cubes = formula_new();
    formula_add(cubes, &(Cube){0});
    g_array_sort(excluded->cubes, by_size);
    for (size_t i = 0; i < excluded->cubes->len; i++) {
        g_autoptr(Formula) before = cubes;
        cubes = multiply(before, example, &formula_cube(excluded, i)->care);
    }
    Formula *cover = learner->covers[example->positive];
    for (size_t i = 0; i < cubes->cubes->len; i++)
        if (i == 0 || domain_find(learner->domain, &(Region){*formula_cube(cubes, i), cover}, NULL))
            formula_add(cover, formula_cube(cubes, i));
}

/* An example that its cover lacks: a known one if there is one, since that costs no question. */
static const KnownCell *next_uncovered(Learner *learner) {
    GPtrArray *pending = learner->pending;
    for (; pending->len > 0; g_ptr_array_remove_index(pending, pending->len - 1)) {
        const KnownCell *example = pending->pdata[pending->len - 1];
        if (!formula_holds(learner->covers[example->positive], &example->cell))
            return example;
    }
    g_autoptr(Formula) covered = formula_copy(learner->covers[true]);
    const GArray *negative = learner->covers[false]->cubes;
    g_array_append_vals(covered->cubes, negative->data, negative->len);
    Bits cell;
    if (!domain_find(learner->domain, &(Region){.outside = covered}, &cell))
        return NULL;
    learner_ask(learner, &cell);
    return g_hash_table_lookup(learner->by_cell, &cell);
}

static Formula *without_implied_cubes(Domain *domain, const Formula *cover) {
    Formula *formula = formula_copy(cover);
    for (guint i = formula->cubes->len; i-- > 0;) {
        const Cube cube = *formula_cube(formula, i);
        g_array_remove_index(formula->cubes, i);
        if (domain_find(domain, &(Region){cube, formula}, NULL))
            g_array_insert_val(formula->cubes, i, cube);
    }
    return formula;
}

Formula *gen_spex(Learner *learner) {
    learner->stopped = false;
    const KnownCell *example;
    while (!learner_halted(learner) && (example = next_uncovered(learner))) {
        g_autoptr(Formula) excluded = c_spex_modified(learner, example);
        exclude_known(learner, example, excluded);
        if (!overgen(learner, example, excluded) && !learner_halted(learner))
            add_sub_concept(learner, example, excluded);
    }
    g_autoptr(Formula) formula = without_implied_cubes(learner->domain, learner->covers[true]);
    return learner_halted(learner) ? NULL : g_steal_pointer(&formula);
}

Formula *gen_spex_proved(Learner *learner, Prover prover) {
    for (;;) {
        g_autoptr(Formula) candidate = gen_spex(learner);
        Bits cell;
        const Proof proof = candidate ? prover.prove(prover.data, candidate, &cell) : PROOF_STOP;
        if (proof != PROOF_REFUTED)
            return proof == PROOF_HOLDS ? g_steal_pointer(&candidate) : NULL;
        learner_tell(learner, &cell, !formula_holds(candidate, &cell));
    }
}
