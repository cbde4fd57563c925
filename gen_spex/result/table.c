#include "gen_spex/result/table.h"

enum { COLUMN_A, COLUMN_B, COLUMN_EVIDENCE, COLUMN_PRECISION, COLUMN_CONDITION, COLUMNS };

/* The parameters of a terminal's "select graphic rendition". */
static const char bold[] = "1", faint[] = "2", red[] = "31", green[] = "32", yellow[] = "33";

typedef struct {
    const char *text[COLUMNS], *style[COLUMNS];
} Row;

typedef struct {
    GString *out;
    bool colour;
    long widths[COLUMNS];
} Table;

static void append_styled(Table *table, const char *style, const char *text) {
    if (table->colour && style)
        g_string_append_printf(table->out, "\033[%sm%s\033[0m", style, text);
    else
        g_string_append(table->out, text);
}

static Row row_of(const Result *result, const Pair *pair) {
    static const char *const precision_styles[] = {
        [PRECISION_EXACT] = green, [PRECISION_CONSERVATIVE] = yellow, [PRECISION_PARTIAL] = red};
    return (Row){
        .text = {description_op(result->description, pair->a)->name,
                 description_op(result->description, pair->b)->name, evidence_name(pair->evidence),
                 precision_name(pair->precision), pair->condition},
        .style = {[COLUMN_EVIDENCE] = pair->evidence == EVIDENCE_PROVED ? green : yellow,
                  [COLUMN_PRECISION] = precision_styles[pair->precision],
                  [COLUMN_CONDITION] = bold},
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
        append_styled(table, row.style[i], row.text[i]);
    }
    g_string_append_c(table->out, '\n');
}

static void append_notes(Table *table, const char *label, const GPtrArray *notes) {
    for (guint i = 0; i < notes->len; i++) {
        append_styled(table, yellow, label);
        g_string_append_printf(table->out, " %s\n", (const char *)g_ptr_array_index(notes, i));
    }
}

static const char *what_was_run(const Result *result) {
    if (!result->audited)
        return "none (no code was run)";
    return result->model_free ? "audited (the code was run, with no model)"
                              : "audited (the code was run against the model)";
}

char *table_text(const Result *result, bool colour) {
    static const Row heading = {{"a", "b", "evidence", "precision", "commute when"},
                                {faint, faint, faint, faint, faint}};
    Table table = {g_string_new(NULL), colour, {0}};
    append_styled(&table, bold, result->description->name);
    g_string_append_printf(table.out, ": %s view, implementation %s\n", view_name(result->view),
                           what_was_run(result));
    widen(&table, heading);
    for (guint i = 0; i < result->pairs->len; i++)
        widen(&table, row_of(result, g_ptr_array_index(result->pairs, i)));
    append_row(&table, heading);
    for (guint i = 0; i < result->pairs->len; i++)
        append_row(&table, row_of(result, g_ptr_array_index(result->pairs, i)));
    append_notes(&table, "  bound:", result->bounds);
    append_notes(&table, "  note:", result->notes);
    LIST_FOR_EACH (const Pair, pair, result->pairs) {
        const Row row = row_of(result, pair);
        g_autofree char *label =
            g_strdup_printf("  note on %s/%s:", row.text[COLUMN_A], row.text[COLUMN_B]);
        append_notes(&table, label, pair->notes);
    }
    return g_string_free(table.out, FALSE);
}
