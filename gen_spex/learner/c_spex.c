/* Written for a conjunction. A disjunction is the negation of one, so D-SPEX only exchanges the
 * verdicts and the signs of the predicates. */
#include "gen_spex/learner/c_spex.h"

#include "gen_spex/learner/examples.h"

/* How many refusals in a row may be put down to something other than the doubted literals. */
enum { REFUSALS_MAX = 3 };
/* Where every literal has more examples than this, any literal will do. */
enum { EXAMPLES_COUNTED = 4 };

typedef struct {
    Learner *learner;
    SpexOptions options;
    bool inside;     /* the verdict on cells that satisfy the conjunction */
    size_t absorbed; /* how many of the learner's examples the fields below reflect */
    bool seeded;     /* some cell is known to be inside */
    Cube literals;   /* those true of all that are: the paper's S_0 less S_N */
    Bits doubted;    /* those that a literal of S_N implies, and that may well follow it there */
    size_t refusals; /* of cells that violate one of those, since the last cell inside */
} Spex;

static bool implies(Domain *domain, Cube cube, size_t predicate, bool value) {
    cube_put(&cube, predicate, !value);
    return !domain_find(domain, &(Region){.within = cube}, NULL);
}

/* The paper's init, one example at a time. */
static void absorb_inside(Spex *spex, const Bits *cell) {
    if (!spex->seeded && spex->options.negations)
        spex->literals.value = *cell;
    const Bits violated = cube_violated(&spex->literals, cell);
    const Cube dropped = cube_of(&spex->literals.value, &violated);
    const Bits kept = bits_without(&spex->literals.care, &violated);
    spex->literals = cube_of(cell, &kept);
    spex->doubted = bits_and(&spex->doubted, &kept);
    spex->refusals = 0;
    BITS_FOR_EACH (predicate, &kept)
        if (spex->seeded && !spex->options.as_published &&
            implies(spex->learner->domain, dropped, predicate, bits_has(cell, predicate)))
            bits_put(&spex->doubted, predicate, true);
    spex->seeded = true;
}

static void absorb_outside(Spex *spex, const Bits *cell) {
    const Bits violated = cube_violated(&spex->literals, cell);
    const Bits undoubted = bits_without(&violated, &spex->doubted);
    spex->refusals += !bits_equal(&undoubted, &violated);
    if (bits_empty(&undoubted))
        spex->doubted = (Bits){0};
}

static void absorb_examples(Spex *spex) {
    for (; spex->absorbed < spex->learner->examples->len; spex->absorbed++) {
        const KnownCell *example = learner_example(spex->learner, spex->absorbed);
        (example->positive == spex->inside ? absorb_inside : absorb_outside)(spex, &example->cell);
    }
}

/* The cells that violate all that some example outside violates of `literals`. They are outside
 * too, whatever the conjunction. A literal that only they violate is in the paper's S_P. */
static Formula *refused_cells(const Spex *spex, const Cube *literals) {
    const bool any_sign = !spex->seeded && spex->options.negations;
    Formula *refused = formula_new();
    for (size_t i = 0; i < spex->learner->examples->len; i++) {
        const KnownCell *example = learner_example(spex->learner, i);
        const Bits violated = any_sign ? literals->care : cube_violated(literals, &example->cell);
        const Cube cube = cube_of(&example->cell, &violated);
        if (example->positive != spex->inside)
            formula_add(refused, &cube);
    }
    return refused;
}

/* Moves to a cell that violates only a part of what *cell does, while there is one. A refusal then
 * settles the most: that of a tie settles the swap too. */
static void make_mildest(Domain *domain, const Formula *refused, const Cube *literals, Bits *cell) {
    g_autoptr(Formula) outside = formula_copy(refused);
    formula_add(outside, literals);
    const Bits first = cube_violated(literals, cell);
    BITS_FOR_EACH (literal, &first) {
        const Bits violated = cube_violated(literals, cell);
        const Bits kept = bits_without(&literals->care, &violated);
        Cube within = cube_of(cell, &kept);
        cube_put(&within, literal, bits_has(&literals->value, literal));
        if (bits_has(&violated, literal))
            domain_find(domain, &(Region){within, outside}, cell);
    }
}

static bool minimal_example(const Spex *spex, const Cube *literals, Bits *cell) {
    g_autoptr(Formula) refused = refused_cells(spex, literals);
    const Region unsettled = {.outside = refused};
    if (!spex->seeded)
        return domain_nearest(spex->learner->domain, &unsettled, literals, cell);
    Bits open = literals->care;
    g_autoptr(GArray) cells = get_min_literal_and_examples(spex->learner->domain, &unsettled,
                                                           literals, &open, EXAMPLES_COUNTED);
    if (!cells)
        return false;
    *cell = g_array_index(cells, Bits, 0);
    if (!spex->options.as_published)
        make_mildest(spex->learner->domain, refused, literals, cell);
    return true;
}

/* A minimal example for the literals that are not doubted, which also violates all the doubted ones
 * that it can. Once p < q has gone, the next question so swaps p and q while it ties two others. */
static bool combined_example(const Spex *spex, Bits *cell) {
    const Bits trusted = bits_without(&spex->literals.care, &spex->doubted);
    Cube within = cube_of(&spex->literals.value, &trusted);
    if (spex->refusals < REFUSALS_MAX && minimal_example(spex, &within, cell))
        within = cube_of(cell, &trusted);
    const Cube all_violated = {spex->doubted, bits_without(&spex->doubted, &spex->literals.value)};
    g_autoptr(Formula) refused = refused_cells(spex, &spex->literals);
    return domain_nearest(spex->learner->domain, &(Region){within, refused}, &all_violated, cell) &&
           !cube_holds(&spex->literals, cell);
}

static bool next_example(Spex *spex, Bits *cell) {
    absorb_examples(spex);
    return (!bits_empty(&spex->doubted) && combined_example(spex, cell)) ||
           minimal_example(spex, &spex->literals, cell);
}

/* Whether each literal of `wanted` is false of one of the cells from the second on. */
static bool all_violated_by(const Cube *wanted, const GArray *cells) {
    Bits left = wanted->care;
    for (size_t i = 1; i < cells->len; i++) {
        const Bits violated = cube_violated(wanted, &g_array_index(cells, Bits, i));
        left = bits_without(&left, &violated);
    }
    return bits_empty(&left);
}

/* An example outside, and examples inside that rule out each literal that could exclude it. */
static void explain_inconsistency(const Spex *spex, const Bits *outside, GArray *inconsistent) {
    const Bits *vocabulary = &spex->learner->domain->vocabulary;
    const Bits falsified = bits_without(vocabulary, outside);
    const Bits *usable = spex->options.negations ? vocabulary : spex->inside ? &falsified : outside;
    const Cube excluding = cube_of(&falsified, usable);
    g_array_append_vals(inconsistent, outside, 1);
    for (size_t i = 0; i < spex->learner->examples->len; i++)
        if (learner_example(spex->learner, i)->positive == spex->inside)
            g_array_append_vals(inconsistent, &learner_example(spex->learner, i)->cell, 1);
    for (guint i = inconsistent->len; i-- > 1;) {
        const Bits cell = g_array_index(inconsistent, Bits, i);
        g_array_remove_index(inconsistent, i);
        if (!all_violated_by(&excluding, inconsistent))
            g_array_insert_val(inconsistent, i, cell);
    }
}

static bool find_inconsistency(const Spex *spex, GArray *inconsistent) {
    for (size_t i = 0; spex->seeded && i < spex->learner->examples->len; i++) {
        const KnownCell *example = learner_example(spex->learner, i);
        if (example->positive != spex->inside && cube_holds(&spex->literals, &example->cell)) {
            explain_inconsistency(spex, &example->cell, inconsistent);
            return true;
        }
    }
    return false;
}

/* Drops each of `candidates` that the other literals imply. */
static Cube without_implied(Domain *domain, Cube cube, Bits candidates) {
    BITS_FOR_EACH (predicate, &candidates)
        if (implies(domain, cube, predicate, bits_has(&cube.value, predicate)))
            cube_drop(&cube, predicate);
    return cube;
}

/* No literal is implied, and none that was dropped could stand for two that were kept. */
static Cube clean(Domain *domain, const Cube *literals) {
    Cube best = without_implied(domain, *literals, literals->care);
    BITS_FOR_EACH (predicate, &literals->care) {
        if (bits_has(&best.care, predicate))
            continue;
        Cube other = best;
        cube_put(&other, predicate, bits_has(&literals->value, predicate));
        other = without_implied(domain, other, best.care);
        if (bits_count(&other.care) < bits_count(&best.care))
            best = other;
    }
    return best;
}

static Formula *spex(Learner *learner, SpexOptions options, bool is_conjunction,
                     GArray *inconsistent) {
    Domain *domain = learner->domain;
    Spex state = {.learner = learner,
                  .options = options,
                  .inside = is_conjunction,
                  .literals.care = domain->vocabulary};
    if (is_conjunction)
        state.literals.value = domain->vocabulary;
    learner->stopped = false;
    absorb_examples(&state);
    /* A cell that satisfies every literal that may be used is inside, with no need to ask. */
    state.seeded |= options.negations
                        ? bits_empty(&domain->vocabulary)
                        : domain_find(domain, &(Region){.within = state.literals}, NULL);
    if (learner_halted(learner) || find_inconsistency(&state, inconsistent))
        return NULL;
    for (Bits cell; !learner_halted(learner) && next_example(&state, &cell);)
        learner_ask(learner, &cell);
    g_autoptr(Formula) formula = formula_new();
    formula->negated = !is_conjunction;
    if (state.seeded && !learner_halted(learner))
        formula_add(formula, (Cube[]){clean(domain, &state.literals)});
    return learner_halted(learner) ? NULL : g_steal_pointer(&formula);
}

Formula *c_spex(Learner *learner, SpexOptions options, GArray *inconsistent) {
    return spex(learner, options, true, inconsistent);
}

Formula *d_spex(Learner *learner, SpexOptions options, GArray *inconsistent) {
    return spex(learner, options, false, inconsistent);
}
