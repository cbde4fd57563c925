#include "gen_spex/learner/columns.h"

Columns columns_of(const Bits *vocabulary, const Bits *cells, size_t count) {
    size_t width = 1;
    BITS_FOR_EACH (predicate, vocabulary)
        width = predicate + 1;
    const size_t words = count / 64 + 1;
    const Columns columns = {count, words, g_new0(Rows, words), g_new0(Rows, words * width)};
    for (size_t row = 0; row < count; row++) {
        const guint64 bit = (guint64)1 << (row % 64);
        columns.all[row / 64] |= bit;
        for (size_t i = 0; i * 64 < width; i++)
            for (guint64 set = cells[row].words[i] & vocabulary->words[i]; set; set &= set - 1)
                columns.true_in[(i * 64 + (size_t)__builtin_ctzll(set)) * words + row / 64] |= bit;
    }
    return columns;
}

void columns_clear(Columns *columns) {
    g_free(columns->all);
    g_free(columns->true_in);
}

Rows *columns_all(const Columns *columns) {
    return g_memdup2(columns->all, columns->words * sizeof(Rows));
}

size_t columns_first(const Columns *columns, const Rows *rows) {
    for (size_t i = 0; i < columns->words; i++)
        if (rows[i])
            return i * 64 + (size_t)__builtin_ctzll(rows[i]);
    return columns->count;
}

size_t columns_count(const Columns *columns, const Rows *rows) {
    size_t count = 0;
    for (size_t i = 0; i < columns->words; i++)
        count += (size_t)__builtin_popcountll(rows[i]);
    return count;
}

static guint64 literal_word(const Columns *columns, size_t predicate, bool value, size_t word) {
    return columns->true_in[predicate * columns->words + word] ^ ((guint64)value - 1);
}

size_t columns_count_with(const Columns *columns, const Rows *rows, size_t predicate, bool value) {
    size_t count = 0;
    for (size_t i = 0; i < columns->words; i++)
        if (rows[i])
            count +=
                (size_t)__builtin_popcountll(rows[i] & literal_word(columns, predicate, value, i));
    return count;
}

bool columns_any_with(const Columns *columns, const Rows *rows, size_t predicate, bool value) {
    for (size_t i = 0; i < columns->words; i++)
        if (rows[i] & literal_word(columns, predicate, value, i))
            return true;
    return false;
}

void columns_keep_literal(const Columns *columns, Rows *rows, size_t predicate, bool value) {
    for (size_t i = 0; i < columns->words; i++)
        rows[i] &= literal_word(columns, predicate, value, i);
}

void columns_keep(const Columns *columns, Rows *rows, const Cube *cube) {
    BITS_FOR_EACH (predicate, &cube->care)
        columns_keep_literal(columns, rows, predicate, bits_has(&cube->value, predicate));
}

void columns_remove(const Columns *columns, Rows *rows, const Cube *cube) {
    g_autofree Rows *inside = columns_all(columns);
    columns_keep(columns, inside, cube);
    for (size_t i = 0; i < columns->words; i++)
        rows[i] &= ~inside[i];
}
