/* A table of counts, with a last row that sums them. */
#pragma once

#include "tools/bench/section.h"

/* The counts of several runs. */
typedef struct {
    size_t runs, sum, least, most;
} Spread;

void spread_add(Spread *spread, size_t count);

typedef struct CountTable CountTable;

/* `heading` and `labels` are as for markdown_table. */
CountTable *count_table_new(const char *heading, size_t labels);
void count_table_free(CountTable *table);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(CountTable, count_table_free)

/* Begins a row with its labels. Each of the next three adds one cell to it. */
void count_table_row(CountTable *table, const char *format, ...) G_GNUC_PRINTF(2, 3);
void count_table_count(CountTable *table, size_t count);
void count_table_mean(CountTable *table, double mean);
void count_table_spread(CountTable *table, Spread spread); /* "mean (least-most)" */

void count_table_finish(CountTable *table, GString *out);
