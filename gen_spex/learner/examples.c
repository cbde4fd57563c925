#include "gen_spex/learner/examples.h"

enum { PROBES_BEFORE_PROOF = 1 }; /* the proof finds what further questions would */

Learner *learner_new(Domain *domain, Oracle oracle) {
    Learner *learner = g_new(Learner, 1);
    *learner = (Learner){.domain = domain,
                         .oracle = oracle,
                         .probes = PROBES_BEFORE_PROOF,
                         .examples = g_ptr_array_new_with_free_func(g_free),
                         .by_cell = g_hash_table_new(bits_key_hash, bits_key_equal),
                         .covers = {formula_new(), formula_new()},
                         .pending = g_ptr_array_new()};
    return learner;
}

void learner_free(Learner *learner) {
    if (!learner)
        return;
    g_ptr_array_unref(learner->pending);
    formula_free(learner->covers[false]);
    formula_free(learner->covers[true]);
    g_hash_table_unref(learner->by_cell);
    g_ptr_array_unref(learner->examples);
    g_free(learner);
}

void learner_set_probes(Learner *learner, size_t probes) {
    g_assert(probes > 0);
    learner->probes = probes;
}

bool learner_halted(const Learner *learner) {
    return learner->stopped || learner->domain->gave_up;
}

/* Drops the cubes that `example` refutes. What they held must be generalised anew. */
static void forget_against(Learner *learner, const KnownCell *example) {
    Formula *cover = learner->covers[!example->positive];
    for (guint i = cover->cubes->len; i-- > 0;) {
        const Cube *cube = formula_cube(cover, i);
        if (!cube_holds(cube, &example->cell))
            continue;
        for (size_t j = learner->examples->len; j-- > 0;)
            if (cube_holds(cube, &learner_example(learner, j)->cell))
                g_ptr_array_add(learner->pending, learner->examples->pdata[j]);
        g_array_remove_index(cover->cubes, i);
    }
}

void learner_tell(Learner *learner, const Bits *cell, bool positive) {
    const Bits seen = bits_and(cell, &learner->domain->vocabulary);
    KnownCell *example = g_hash_table_lookup(learner->by_cell, &seen);
    if (!example) {
        example = g_new(KnownCell, 1);
        example->cell = seen;
        g_ptr_array_add(learner->examples, example);
        g_hash_table_insert(learner->by_cell, &example->cell, example);
    }
    example->positive = positive;
    forget_against(learner, example);
    g_ptr_array_add(learner->pending, example);
}

bool learner_ask(Learner *learner, const Bits *cell) {
    const KnownCell *known = g_hash_table_lookup(learner->by_cell, cell);
    if (known || learner_halted(learner))
        return known && known->positive;
    const Answer answer = learner->oracle.ask(learner->oracle.data, cell);
    if (answer == ANSWER_STOP)
        learner->stopped = true;
    else
        learner_tell(learner, cell, answer == ANSWER_YES);
    return answer == ANSWER_YES;
}

static GArray *examples_of(Domain *domain, Region region, const Cube *literals, size_t literal,
                           size_t limit) {
    cube_put(&region.within, literal, !bits_has(&literals->value, literal));
    return domain_all_nearest(domain, &region, literals, limit);
}

GArray *get_min_literal_and_examples(Domain *domain, const Region *region, const Cube *literals,
                                     Bits *open, size_t limit) {
    for (size_t max = 1; !bits_empty(open); max++) {
        BITS_FOR_EACH (literal, open) {
            g_autoptr(GArray) examples =
                examples_of(domain, *region, literals, literal, MIN(max + 1, limit));
            if (examples->len > max)
                continue;
            bits_put(open, literal, false);
            if (examples->len > 0)
                return g_steal_pointer(&examples);
        }
    }
    return NULL;
}
