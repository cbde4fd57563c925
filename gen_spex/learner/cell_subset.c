#include "gen_spex/learner/cell_subset.h"

#include <string.h>

ChosenCells cell_subset_choose(const Bits *cells, size_t count) {
    ChosenCells chosen = {.count = count <= SUBSET_CELLS ? count : SUBSET_CELLS / 2};
    for (size_t i = 0; i < chosen.count; i++)
        chosen.cells[i] = &cells[i * count / chosen.count];
    return chosen;
}

static guint64 first_cells(size_t count) {
    return count == SUBSET_CELLS ? G_MAXUINT64 : ((guint64)1 << count) - 1;
}

static guint64 cells_with(const ChosenCells *chosen, size_t predicate) {
    guint64 cells = 0;
    for (size_t i = 0; i < chosen->count; i++)
        cells |= (guint64)bits_has(chosen->cells[i], predicate) << i;
    return cells;
}

static void add_literal(CellSubset *subset, SubsetLiteral literal) {
    if (literal.on == 0 || literal.off == subset->all_off)
        return;
    for (size_t i = 0; i < subset->n_literals; i++) {
        const SubsetLiteral *earlier = &subset->literals[i];
        if (((literal.on & ~earlier->on) | (earlier->off & ~literal.off)) == 0)
            return;
    }
    const size_t index = subset->n_literals++;
    subset->literals[index] = literal;
    const guint64 bit = (guint64)1 << (index % 64);
    for (guint64 on = literal.on; on; on &= on - 1)
        subset->true_on[__builtin_ctzll(on)].words[index / 64] |= bit;
    for (guint64 off = subset->all_off & ~literal.off; off; off &= off - 1)
        subset->false_off[__builtin_ctzll(off)].words[index / 64] |= bit;
}

static void add_literals(CellSubset *subset, const LabelledCells *labelled, const ChosenCells *on,
                         const ChosenCells *off) {
    for (size_t weight = 0, next = 0; next <= G_MAXUINT8; weight = next) {
        next = G_MAXSIZE;
        BITS_FOR_EACH (predicate, &labelled->vocabulary) {
            const size_t own = predicate_weight(labelled, predicate);
            if (own > weight)
                next = MIN(next, own);
            if (own != weight)
                continue;
            const guint64 in_on = cells_with(on, predicate), in_off = cells_with(off, predicate);
            add_literal(subset, (SubsetLiteral){predicate, true, in_on, in_off});
            add_literal(subset, (SubsetLiteral){predicate, false, subset->all_on & ~in_on,
                                                subset->all_off & ~in_off});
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
static size_t sort_off_cells(CellSubset *subset, size_t on, size_t n_off) {
    size_t distance[SUBSET_CELLS] = {0};
    for (size_t off = 0; off < n_off; off++) {
        for (size_t i = 0; i < subset->words; i++)
            distance[off] += (size_t)__builtin_popcountll(subset->true_on[on].words[i] &
                                                          subset->false_off[off].words[i]);
        insert_sorted(subset->closest_off[on], distance, off);
    }
    return distance[subset->closest_off[on][0]];
}

size_t cell_subset_fill(CellSubset *subset, const LabelledCells *labelled, const ChosenCells *on,
                        const ChosenCells *off) {
    memset(subset->true_on, 0, sizeof subset->true_on);
    memset(subset->false_off, 0, sizeof subset->false_off);
    subset->n_literals = 0;
    subset->all_on = first_cells(on->count);
    subset->all_off = first_cells(off->count);
    add_literals(subset, labelled, on, off);
    subset->words = (subset->n_literals + 63) / 64;
    size_t distance[SUBSET_CELLS] = {0};
    for (size_t i = 0; i < on->count; i++) {
        distance[i] = sort_off_cells(subset, i, off->count);
        insert_sorted(subset->hardest_on, distance, i);
    }
    /* An estimate of the loops above: literal by literal, literal by cell, and cell by cell. */
    return (subset->n_literals / 4 + on->count) * (subset->n_literals / 4 + 4 * off->count);
}
