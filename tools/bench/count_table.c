#include "tools/bench/count_table.h"

void spread_add(Spread *spread, size_t count) {
    spread->least = spread->runs++ ? MIN(spread->least, count) : count;
    spread->most = MAX(spread->most, count);
    spread->sum += count;
}

void count_table_row(CountTable *table, const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    g_string_append_vprintf(g_string_append_c(table->rows, '\n'), format, arguments);
    va_end(arguments);
    table->column = 0;
}

static void add_cell(CountTable *table, double value, int decimals) {
    g_assert(table->column < COLUMNS_MAX);
    g_string_append_printf(table->rows, "|%.*f", decimals, value);
    table->sums[table->column] += value;
    table->decimals[table->column++] = decimals;
}

void count_table_count(CountTable *table, size_t count) {
    add_cell(table, (double)count, 0);
}

void count_table_mean(CountTable *table, double mean) {
    add_cell(table, mean, 1);
}

void count_table_spread(CountTable *table, Spread spread) {
    count_table_mean(table, (double)spread.sum / (double)spread.runs);
    g_string_append_printf(table->rows, " (%zu-%zu)", spread.least, spread.most);
}

void count_table_finish(CountTable *table, GString *out) {
    if (table->column == 0)
        return;
    g_string_append(table->rows, "\nall");
    for (size_t i = 1; i < table->labels; i++)
        g_string_append_c(table->rows, '|');
    for (size_t i = 0; i < table->column; i++)
        g_string_append_printf(table->rows, "|%.*f", table->decimals[i], table->sums[i]);
    markdown_table(out, table->rows->str, table->labels);
}
