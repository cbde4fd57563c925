/* --format markdown: a matrix, a table of the pairs, and their examples. */
#include "tools/export/compose.h"
#include "tools/export/labels.h"

#include <string.h>

/* A name such as `add_all` needs no escape, and is easier to search for without one. */
static bool is_inert(const char *text, const char *at) {
    if (*at == '_')
        return at > text && g_ascii_isalnum(at[-1]) && g_ascii_isalnum(at[1]);
    return !strchr("\\`*[]|~#!$", *at);
}

static const char *prose(const Export *export, const char *raw) {
    GString *out = compose_buffer(export->arena);
    const char *text = compose_line(export->arena, raw);
    for (const char *at = text; *at; at++)
        if (strchr("<>&", *at))
            g_string_append(out, *at == '<' ? "&lt;" : *at == '>' ? "&gt;" : "&amp;");
        else
            g_string_append_printf(out, "%s%c", is_inert(text, at) ? "" : "\\", *at);
    return out->str;
}

/* Text that could leave a code span, or that a lax renderer could take for a tag, is prose. */
static const char *code(const Export *export, const char *raw, bool in_table) {
    if (!*raw || g_regex_match_simple("[`\\\\]|<[A-Za-z/!?]", raw, 0, 0))
        return prose(export, raw);
    GString *out = compose_buffer(export->arena);
    g_string_printf(out, "`%s`", compose_line(export->arena, raw));
    if (in_table)
        g_string_replace(out, "|", "\\|", 0);
    return out->str;
}

static const char *op_name(const Export *export, size_t index) {
    return prose(export, description_op(export->description, index)->name);
}

static void write_list(Export *export, const GPtrArray *texts) {
    for (guint i = 0; i < texts->len; i++)
        export_printf(export, "- %s\n%s", prose(export, texts->pdata[i]),
                      i + 1 == texts->len ? "\n" : "");
}

static void write_matrix(Export *export) {
    const size_t count = export->description->operations->len;
    bool marked = false;
    export_printf(export, "| %s |",
                  export->result->movers ? "row moves right of column" : "commute");
    for (size_t b = 0; b < count; b++)
        export_printf(export, " %s |", op_name(export, b));
    export_printf(export, "\n|---|");
    for (size_t b = 0; b < count; b++)
        export_printf(export, "---|");
    for (size_t a = 0; a < count; a++) {
        export_printf(export, "\n| **%s** |", op_name(export, a));
        for (size_t b = 0; b < count; b++) {
            const PairIndex index = pair_index(a, b, export->result->movers);
            const Pair *pair = result_find_pair(export->result, index.a, index.b);
            const bool inexact = pair && pair->precision != PRECISION_EXACT;
            export_printf(export, " %s%s |", commutes_name(pair_commutes(pair)),
                          inexact ? " \\*" : "");
            marked |= inexact;
        }
    }
    export_printf(export, "\n\n%s",
                  marked ? "\\* Not exact: more calls may commute than the condition says.\n\n"
                         : "");
}

static void write_operations(Export *export) {
    export_printf(export, "## Operations\n\n");
    for (size_t i = 0; i < export->description->operations->len; i++) {
        const char *signature = label_signature(export, description_op(export->description, i));
        export_printf(export, "- %s\n", code(export, signature, false));
    }
}

static void write_conditions(Export *export) {
    const GPtrArray *pairs = export->result->pairs;
    export_printf(export,
                  "\n## Conditions\n\n| a | b | %s | evidence | precision |\n"
                  "|---|---|---|---|---|\n",
                  result_heading(export->result));
    LIST_FOR_EACH (const Pair, pair, pairs)
        export_printf(export, "| %s | %s | %s | %s | %s |\n", op_name(export, pair->a),
                      op_name(export, pair->b), code(export, pair->condition, true),
                      evidence_name(pair->evidence), precision_name(pair->precision));
    export_printf(export, "\n");
    for (Evidence label = EVIDENCE_PROVED; label <= EVIDENCE_TESTED; label++)
        export_printf(export, "- **%s**: %s.\n", evidence_name(label), label_evidence(label));
    for (Precision label = PRECISION_EXACT; label <= PRECISION_PARTIAL; label++)
        export_printf(export, "- **%s**: %s.\n", precision_name(label), label_precision(label));
    export_printf(export, "\n");
}

static void write_example(Export *export, const Example *example) {
    export_printf(export, "**%s.** %s:\n\n| call | a, then b | b, then a | |\n|---|---|---|---|\n",
                  label_example(example), prose(export, label_setup(export, example)));
    ARRAY_FOR_EACH (const ExampleRow, row, example->rows)
        export_printf(export, "| %s | %s | %s | %s |\n", code(export, row->call, true),
                      code(export, row->ab, true), code(export, row->ba, true),
                      row->differs ? "differs" : "");
    export_printf(export, "\n");
}

static void write_details(Export *export, const Pair *pair) {
    export_printf(export, "## %s / %s\n\n%s %s.\n\n", op_name(export, pair->a),
                  op_name(export, pair->b), label_heading(export),
                  code(export, pair->condition, false));
    write_list(export, pair->notes);
    for (guint i = 0; i < pair->examples->len; i++)
        write_example(export, pair->examples->pdata[i]);
}

bool export_markdown(Export *export, G_GNUC_UNUSED GError **error) {
    export_printf(export, "# When the operations of %s %s\n\n",
                  prose(export, export->description->name), label_relation(export));
    write_list(export, label_result(export));
    write_matrix(export);
    write_operations(export);
    write_conditions(export);
    LIST_FOR_EACH (const Pair, pair, export->result->pairs)
        if (pair->notes->len || (pair->examples->len && pair_commutes(pair) != COMMUTES_ALWAYS))
            write_details(export, pair);
    g_string_truncate(export->out, export->out->len - 1);
    return true;
}
