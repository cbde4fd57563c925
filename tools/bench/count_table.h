/* A table of counts, with a last row that sums them. */
#pragma once

#include "tools/bench/section.h"

/* The counts of several runs. */
typedef struct {
    size_t runs, sum, least, most;
} Spread;

void spread_add(Spread *spread, size_t count);

enum { COLUMNS_MAX = 16 };

/* Begin with `rows` holding the heading, and with `labels`, both as for markdown_table. */
typedef struct {
    GString *rows;
    size_t labels, column;
    double sums[COLUMNS_MAX];
    int decimals[COLUMNS_MAX];
} CountTable;

/* Begins a row with its labels. Each of the next three adds one cell to it. */
void count_table_row(CountTable *table, const char *format, ...) G_GNUC_PRINTF(2, 3);
void count_table_count(CountTable *table, size_t count);
void count_table_mean(CountTable *table, double mean);
void count_table_spread(CountTable *table, Spread spread); /* "mean (least-most)" */

void count_table_finish(CountTable *table, GString *out);
