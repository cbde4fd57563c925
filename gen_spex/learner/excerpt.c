#include "gen_spex/learner/excerpt.h"

#include <string.h>

Chosen excerpt_choose(const Bits *cells, size_t count) {
    Chosen chosen = {.count = count <= EXCERPT_CELLS ? count : EXCERPT_CELLS / 2};
    for (size_t i = 0; i < chosen.count; i++)
        chosen.cells[i] = &cells[i * count / chosen.count];
    return chosen;
}

static guint64 first_cells(size_t count) {
    return count == EXCERPT_CELLS ? G_MAXUINT64 : ((guint64)1 << count) - 1;
}

static guint64 cells_with(const Chosen *chosen, size_t predicate) {
    guint64 cells = 0;
    for (size_t i = 0; i < chosen->count; i++)
        cells |= (guint64)bits_has(chosen->cells[i], predicate) << i;
    return cells;
}

static void add_literal(Excerpt *excerpt, Literal literal) {
    if (literal.on == 0 || literal.off == excerpt->all_off)
        return;
    for (size_t i = 0; i < excerpt->n_literals; i++) {
        const Literal *earlier = &excerpt->literals[i];
        if (((literal.on & ~earlier->on) | (earlier->off & ~literal.off)) == 0)
            return;
    }
    const size_t index = excerpt->n_literals++;
    excerpt->literals[index] = literal;
    const guint64 bit = (guint64)1 << (index % 64);
    for (guint64 on = literal.on; on; on &= on - 1)
        excerpt->true_on[__builtin_ctzll(on)].words[index / 64] |= bit;
    for (guint64 off = excerpt->all_off & ~literal.off; off; off &= off - 1)
        excerpt->false_off[__builtin_ctzll(off)].words[index / 64] |= bit;
}

static void add_literals(Excerpt *excerpt, const LabelledCells *sample, const Chosen *on,
                         const Chosen *off) {
    for (size_t weight = 0, next = 0; next <= G_MAXUINT8; weight = next) {
        next = G_MAXSIZE;
        BITS_FOR_EACH (predicate, &sample->vocabulary) {
            const size_t own = sample_weight(sample, predicate);
            if (own > weight)
                next = MIN(next, own);
            if (own != weight)
                continue;
            const guint64 in_on = cells_with(on, predicate), in_off = cells_with(off, predicate);
            add_literal(excerpt, (Literal){predicate, true, in_on, in_off});
            add_literal(excerpt, (Literal){predicate, false, excerpt->all_on & ~in_on,
                                           excerpt->all_off & ~in_off});
        }
    }
}

/* Inserts `index` into order[0..index), which is sorted by `key`. */
static void insert_sorted(guint8 *order, const size_t *key, size_t index) {
    size_t place = index;
    for (; place > 0 && key[order[place - 1]] > key[index]; place--)
        order[place] = order[place - 1];
    order[place] = (guint8)index;
}

/* Returns the least distance. */
static size_t sort_off_cells(Excerpt *excerpt, size_t on, size_t n_off) {
    size_t distance[EXCERPT_CELLS] = {0};
    for (size_t off = 0; off < n_off; off++) {
        for (size_t i = 0; i < excerpt->words; i++)
            distance[off] += (size_t)__builtin_popcountll(excerpt->true_on[on].words[i] &
                                                          excerpt->false_off[off].words[i]);
        insert_sorted(excerpt->closest_off[on], distance, off);
    }
    return distance[excerpt->closest_off[on][0]];
}

size_t excerpt_fill(Excerpt *excerpt, const LabelledCells *sample, const Chosen *on,
                    const Chosen *off) {
    memset(excerpt->true_on, 0, sizeof excerpt->true_on);
    memset(excerpt->false_off, 0, sizeof excerpt->false_off);
    excerpt->n_literals = 0;
    excerpt->all_on = first_cells(on->count);
    excerpt->all_off = first_cells(off->count);
    add_literals(excerpt, sample, on, off);
    excerpt->words = (excerpt->n_literals + 63) / 64;
    size_t distance[EXCERPT_CELLS] = {0};
    for (size_t i = 0; i < on->count; i++) {
        distance[i] = sort_off_cells(excerpt, i, off->count);
        insert_sorted(excerpt->hardest_on, distance, i);
    }
    return (excerpt->n_literals / 4 + on->count) * (excerpt->n_literals / 4 + 4 * off->count);
}
