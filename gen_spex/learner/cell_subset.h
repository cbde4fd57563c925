/* Up to 64 of the cells that a formula must fit, so that the exact search holds a set in a word. */
#pragma once

#include "gen_spex/learner/search.h"

enum { SUBSET_CELLS = 64, LITERALS_MAX = 2 * PREDICATES_MAX };

/* Some cells of one kind. */
typedef struct {
    const Bits *cells[SUBSET_CELLS];
    size_t count;
} ChosenCells;

typedef struct {
    size_t predicate;
    bool value;
    guint64 on, off; /* the chosen cells of which it is true */
} SubsetLiteral;

/* Indices into a subset's literals. */
typedef struct {
    guint64 words[LITERALS_MAX / 64];
} LiteralMask;

typedef struct {
    /* The most usual first. One that an earlier one beats on every cell is left out. */
    SubsetLiteral literals[LITERALS_MAX];
    size_t n_literals, words;
    guint64 all_on, all_off;
    LiteralMask true_on[SUBSET_CELLS], false_off[SUBSET_CELLS];
    /* For each `on` cell, the `off` cells with the fewest literals that tell them apart first. */
    guint8 closest_off[SUBSET_CELLS][SUBSET_CELLS];
    guint8 hardest_on[SUBSET_CELLS]; /* those that are closest to an `off` cell first */
} CellSubset;

/* All the cells if there is room, or else some from all over the list, leaving room for more. */
ChosenCells cell_subset_choose(const Bits *cells, size_t count);

/* Returns the steps that it took. */
size_t cell_subset_fill(CellSubset *subset, const LabelledCells *labelled, const ChosenCells *on,
                        const ChosenCells *off);
