/* A list of cells stored as a bit set for each predicate, to filter 64 cells at a time. */
#pragma once

#include "gen_spex/learner/formula.h"

/* A set of cells: `words` words, freed with g_free. */
typedef guint64 Rows;

typedef struct {
    size_t count, words;
    Rows *all;
    Rows *true_in; /* for each predicate, the cells in which it is true */
} Columns;

/* Only the predicates of `vocabulary` may be used below. */
Columns columns_of(const Bits *vocabulary, const Bits *cells, size_t count);
void columns_clear(Columns *columns);

Rows *columns_all(const Columns *columns);
/* The first of `rows`, or columns->count. */
size_t columns_first(const Columns *columns, const Rows *rows);
size_t columns_count(const Columns *columns, const Rows *rows);
/* How many of `rows` satisfy the literal; and whether any does. */
size_t columns_count_with(const Columns *columns, const Rows *rows, size_t predicate, bool value);
bool columns_any_with(const Columns *columns, const Rows *rows, size_t predicate, bool value);

/* These leave in `rows` only those that satisfy the literal; the cube; that do not satisfy it. */
void columns_keep_literal(const Columns *columns, Rows *rows, size_t predicate, bool value);
void columns_keep(const Columns *columns, Rows *rows, const Cube *cube);
void columns_remove(const Columns *columns, Rows *rows, const Cube *cube);
