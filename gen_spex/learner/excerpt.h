/* A few cells of a sample, so that a set of them is one word, and the literals worth trying. */
#pragma once

#include "gen_spex/learner/search.h"

enum { EXCERPT_CELLS = 64, LITERALS_MAX = 2 * PREDICATES_MAX };

/* Some cells of one kind. */
typedef struct {
    const Bits *cells[EXCERPT_CELLS];
    size_t count;
} Chosen;

typedef struct {
    size_t predicate;
    bool value;
    guint64 on, off; /* the chosen cells of which it is true */
} Literal;

/* Indices into an excerpt's literals. */
typedef struct {
    guint64 words[LITERALS_MAX / 64];
} Literals;

typedef struct {
    /* The most usual first. One that an earlier one beats on every cell is left out. */
    Literal literals[LITERALS_MAX];
    size_t n_literals, words;
    guint64 all_on, all_off;
    Literals true_on[EXCERPT_CELLS], false_off[EXCERPT_CELLS];
    /* For each `on` cell, the `off` cells with the fewest literals that tell them apart first. */
    guint8 closest_off[EXCERPT_CELLS][EXCERPT_CELLS];
    guint8 hardest_on[EXCERPT_CELLS]; /* those that are closest to an `off` cell first */
} Excerpt;

/* All the cells if there is room, or else some from all over the list, leaving room for more. */
Chosen excerpt_choose(const Bits *cells, size_t count);

/* Returns the steps that it took. */
size_t excerpt_fill(Excerpt *excerpt, const LabelledCells *sample, const Chosen *on,
                    const Chosen *off);
