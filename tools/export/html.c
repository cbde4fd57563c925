/* --format html: one page, on which a cell of the matrix opens its pair. */
#include "export_templates.h"
#include "tools/export/compose.h"
#include "tools/export/labels.h"

#include <string.h>

/* Beyond these, cells hold a shape alone, and the names above them stand upright. */
enum { WIDE_CELL_OPERATIONS_MAX = 6, WIDE_CELL_NAME_MAX = 12 };

static const char *escaped(const Export *export, const char *text) {
    return arena_own(export->arena, g_markup_escape_text(compose_line(export->arena, text), -1),
                     g_free);
}

static const char *op_name(const Export *export, size_t index) {
    return escaped(export, description_op(export->description, index)->name);
}

static const char *list_of(const Export *export, const GPtrArray *texts) {
    GString *out = compose_buffer(export->arena);
    for (guint i = 0; i < texts->len; i++)
        g_string_append_printf(out, "<li>%s</li>", escaped(export, texts->pdata[i]));
    return texts->len ? arena_printf(export->arena, "<ul class=\"notes\">%s</ul>", out->str) : "";
}

static void write_cell(const Export *export, GString *out, size_t row, size_t column) {
    const PairIndex index = pair_index(row, column, export->result->movers);
    const size_t a = index.a, b = index.b;
    const Pair *pair = result_find_pair(export->result, a, b);
    const char *verdict = commutes_name(pair_commutes(pair));
    const char *label =
        arena_printf(export->arena, "%s %s %s: %s, %s", op_name(export, row),
                     export->result->movers ? "then" : "and", op_name(export, column), verdict,
                     pair ? precision_name(pair->precision) : "not in this result");
    g_string_append_printf(out,
                           "<td><a class=\"%s%s\" href=\"#pair-%zu-%zu\" title=\"%s\" "
                           "aria-label=\"%s\"><i></i><span>%s</span></a></td>",
                           verdict, pair && pair->precision != PRECISION_EXACT ? " inexact" : "", a,
                           b, label, label, verdict);
}

static const char *matrix(const Export *export) {
    const size_t count = export->description->operations->len;
    GString *out = compose_buffer(export->arena);
    g_string_append(out, "<thead><tr><td></td>");
    for (size_t column = 0; column < count; column++)
        g_string_append_printf(out, "<th scope=\"col\"><span>%s</span></th>",
                               op_name(export, column));
    g_string_append(out, "</tr></thead>\n<tbody>\n");
    for (size_t row = 0; row < count; row++) {
        g_string_append_printf(out, "<tr><th scope=\"row\">%s</th>", op_name(export, row));
        for (size_t column = 0; column < count; column++)
            write_cell(export, out, row, column);
        g_string_append(out, "</tr>\n");
    }
    return g_string_append(out, "</tbody>")->str;
}

static void write_example(const Export *export, GString *out, const Example *example) {
    GString *rows = compose_buffer(export->arena);
    ARRAY_FOR_EACH (const ExampleRow, row, example->rows)
        g_string_append_printf(rows, "<tr%s><td>%s</td><td>%s</td><td>%s</td><td>%s</td></tr>",
                               row->differs ? " class=\"differs\"" : "", escaped(export, row->call),
                               escaped(export, row->ab), escaped(export, row->ba),
                               row->differs ? "differs" : "");
    compose_fill(out, template_export_example_html, "TITLE", label_example(example), "SETUP",
                 escaped(export, label_setup(export, example)), "ROWS", rows->str);
}

static const char *findings(const Export *export, const Pair *pair) {
    if (!pair)
        return "<p>This pair is not in the result. Take it never to commute.</p>";
    GString *out = compose_buffer(export->arena);
    compose_fill(out, template_export_condition_html, "HEADING", label_heading(export), "CONDITION",
                 escaped(export, pair->condition), "EVIDENCE", evidence_name(pair->evidence),
                 "EVIDENCE_MEANS", label_evidence(pair->evidence), "PRECISION",
                 precision_name(pair->precision), "PRECISION_MEANS",
                 label_precision(pair->precision), "NOTES", list_of(export, pair->notes));
    for (guint i = 0; i < pair->examples->len; i++)
        write_example(export, out, pair->examples->pdata[i]);
    return out->str;
}

static const char *signature(const Export *export, size_t index) {
    return escaped(export, label_signature(export, description_op(export->description, index)));
}

static const char *pairs(const Export *export) {
    const size_t count = export->description->operations->len;
    GString *out = compose_buffer(export->arena);
    for (size_t a = 0; a < count; a++)
        for (size_t b = result_first_partner(export->result, a); b < count; b++) {
            const Pair *pair = result_find_pair(export->result, a, b);
            compose_fill(out, template_export_pair_html, "ID",
                         arena_printf(export->arena, "pair-%zu-%zu", a, b), "A", op_name(export, a),
                         "B", op_name(export, b), "VERDICT", commutes_name(pair_commutes(pair)),
                         "SIGNATURE_A", signature(export, a), "SIGNATURE_B", signature(export, b),
                         "FINDINGS", findings(export, pair));
        }
    return out->str;
}

static const char *legend(const Export *export) {
    const size_t count = export->description->operations->len;
    size_t tally[COMMUTES_UNKNOWN + 1] = {
        [COMMUTES_UNKNOWN] = export->result->movers ? count * count : count * (count + 1) / 2};
    for (guint i = 0; i < export->result->pairs->len; i++) {
        tally[pair_commutes(export->result->pairs->pdata[i])]++;
        tally[COMMUTES_UNKNOWN]--;
    }
    GString *out = compose_buffer(export->arena);
    for (Commutes verdict = COMMUTES_ALWAYS; verdict <= COMMUTES_UNKNOWN; verdict++)
        if (verdict != COMMUTES_UNKNOWN || tally[verdict])
            g_string_append_printf(out, "<li><b class=\"%s\"><i></i></b>%s (%zu)</li>",
                                   commutes_name(verdict), commutes_name(verdict), tally[verdict]);
    return out->str;
}

static bool has_wide_cells(const Description *description) {
    bool roomy = description->operations->len <= WIDE_CELL_OPERATIONS_MAX;
    for (size_t i = 0; i < description->operations->len; i++)
        roomy &= strlen(description_op(description, i)->name) <= WIDE_CELL_NAME_MAX;
    return roomy;
}

bool export_html(Export *export, G_GNUC_UNUSED GError **error) {
    compose_fill(export->out, template_export_page_html, "NAME",
                 escaped(export, export->description->name), "RELATION", label_relation(export),
                 "STYLE", template_export_page_css, "SCRIPT", template_export_page_js, "FACTS",
                 list_of(export, label_result(export)), "DENSITY",
                 has_wide_cells(export->description) ? "roomy" : "dense", "MATRIX", matrix(export),
                 "LEGEND", legend(export), "PAIRS", pairs(export));
    return true;
}
