#include "gen_spex/result/table.h"

enum { COLUMN_A, COLUMN_B, COLUMN_EVIDENCE, COLUMN_PRECISION, COLUMN_CONDITION, COLUMNS };

typedef struct {
    const char *text[COLUMNS];
    TextStyle style[COLUMNS];
} Row;

typedef struct {
    GString *out;
    bool colour;
    long widths[COLUMNS];
} Table;

void table_append_styled(GString *out, bool colour, TextStyle style, const char *text) {
    /* The parameters of a terminal's "select graphic rendition". */
    static const int codes[] = {[STYLE_BOLD] = 1,
                                [STYLE_FAINT] = 2,
                                [STYLE_RED] = 31,
                                [STYLE_GREEN] = 32,
                                [STYLE_YELLOW] = 33};
    if (colour && style != STYLE_PLAIN)
        g_string_append_printf(out, "\033[%dm%s\033[0m", codes[style], text);
    else
        g_string_append(out, text);
}

static Row row_of(const Result *result, const Pair *pair) {
    static const TextStyle precision_styles[] = {[PRECISION_EXACT] = STYLE_GREEN,
                                                 [PRECISION_CONSERVATIVE] = STYLE_YELLOW,
                                                 [PRECISION_PARTIAL] = STYLE_RED};
    return (Row){
        .text = {description_op(result->description, pair->a)->name,
                 description_op(result->description, pair->b)->name, evidence_name(pair->evidence),
                 precision_name(pair->precision), pair->condition},
        .style = {[COLUMN_EVIDENCE] =
                      pair->evidence == EVIDENCE_PROVED ? STYLE_GREEN : STYLE_YELLOW,
                  [COLUMN_PRECISION] = precision_styles[pair->precision],
                  [COLUMN_CONDITION] = STYLE_BOLD},
    };
}

static void widen(Table *table, Row row) {
    for (size_t i = 0; i < COLUMNS; i++)
        table->widths[i] = MAX(table->widths[i], g_utf8_strlen(row.text[i], -1));
}

static void append_row(Table *table, Row row) {
    for (size_t i = 0; i < COLUMNS; i++) {
        const long spare = i == 0 ? 0 : table->widths[i - 1] - g_utf8_strlen(row.text[i - 1], -1);
        g_string_append_printf(table->out, "%*s", (int)spare + 2, "");
        table_append_styled(table->out, table->colour, row.style[i], row.text[i]);
    }
    g_string_append_c(table->out, '\n');
}

static void append_notes(Table *table, const char *label, const GPtrArray *notes) {
    for (guint i = 0; i < notes->len; i++) {
        table_append_styled(table->out, table->colour, STYLE_YELLOW, label);
        g_string_append_printf(table->out, " %s\n", (const char *)g_ptr_array_index(notes, i));
    }
}

static const char *what_was_run(const Result *result) {
    if (!result->audited)
        return "none (no code was run)";
    return result->model_free ? "audited (the code was run, with no model)"
                              : "audited (the code was run against the model)";
}

char *table_subtitle(const Result *result) {
    return g_strdup_printf("%s%s view, implementation %s", result->movers ? "movers, " : "",
                           view_name(result->view), what_was_run(result));
}

char *table_text(const Result *result, bool colour) {
    const Row heading = {{"a", "b", "evidence", "precision", result_heading(result)},
                         {STYLE_FAINT, STYLE_FAINT, STYLE_FAINT, STYLE_FAINT, STYLE_FAINT}};
    Table table = {g_string_new(NULL), colour, {0}};
    table_append_styled(table.out, colour, STYLE_BOLD, result->description->name);
    g_autofree char *subtitle = table_subtitle(result);
    g_string_append_printf(table.out, ": %s\n", subtitle);
    widen(&table, heading);
    for (guint i = 0; i < result->pairs->len; i++)
        widen(&table, row_of(result, g_ptr_array_index(result->pairs, i)));
    append_row(&table, heading);
    for (guint i = 0; i < result->pairs->len; i++)
        append_row(&table, row_of(result, g_ptr_array_index(result->pairs, i)));
    g_autoptr(Arena) arena = arena_new();
    append_notes(&table, "  outright:", result_outright_movers(arena, result));
    append_notes(&table, "  bound:", result->bounds);
    append_notes(&table, "  note:", result->notes);
    if (result_never_run(result)) {
        table_append_styled(table.out, colour, STYLE_YELLOW, "  audit:");
        g_string_append_printf(table.out, " %s\n", result_never_run(result));
    }
    LIST_FOR_EACH (const Pair, pair, result->pairs) {
        const Row row = row_of(result, pair);
        g_autofree char *label =
            g_strdup_printf("  note on %s/%s:", row.text[COLUMN_A], row.text[COLUMN_B]);
        append_notes(&table, label, pair->notes);
    }
    return g_string_free(table.out, FALSE);
}
