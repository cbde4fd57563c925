#include "tools/bench/section.h"

#include <string.h>

static void append_rule(GString *out, const int *widths, size_t count, size_t labels) {
    for (size_t i = 0; i < count; i++) {
        g_autofree char *dashes = g_strnfill((size_t)widths[i] + 1, '-');
        g_string_append_printf(out, "|%s%c", dashes, i < labels ? '-' : ':');
    }
    g_string_append(out, "|\n");
}

void markdown_table(GString *out, const char *rows, size_t labels) {
    g_auto(GStrv) lines = g_strsplit(rows, "\n", -1);
    g_autoptr(GPtrArray) table = g_ptr_array_new_with_free_func((GDestroyNotify)g_strfreev);
    for (char **line = lines; *line && **line; line++)
        g_ptr_array_add(table, g_strsplit(*line, "|", -1));
    const size_t count = g_strv_length(table->pdata[0]);
    g_autofree int *widths = g_new0(int, count);
    for (size_t row = 0; row < table->len; row++) {
        char **cells = table->pdata[row];
        g_assert(g_strv_length(cells) == count);
        for (size_t i = 0; i < count; i++)
            widths[i] = MAX(widths[i], (int)strlen(cells[i]));
    }
    for (size_t row = 0; row < table->len; row++) {
        char **cells = table->pdata[row];
        for (size_t i = 0; i < count; i++)
            g_string_append_printf(out, "| %*s ", i < labels ? -widths[i] : widths[i], cells[i]);
        g_string_append(out, "|\n");
        if (row == 0)
            append_rule(out, widths, count, labels);
    }
}

const char *machine_text(void) {
    static char text[200];
    g_autofree char *info = NULL;
    g_autoptr(GRegex) pattern = g_regex_new("model name\\s*: (.*)", 0, 0, NULL);
    g_autoptr(GMatchInfo) match = NULL;
    const bool known = g_file_get_contents("/proc/cpuinfo", &info, NULL, NULL) &&
                       g_regex_match(pattern, info, 0, &match);
    g_autofree char *model =
        known ? g_match_info_fetch(match, 1) : g_strdup("an unknown processor");
    g_snprintf(text, sizeof text, "%s, %u cores", model, g_get_num_processors());
    return text;
}

char *wide_description(unsigned operations) {
    GString *text =
        g_string_new("spex: 1\nname: wide\nstate: {entries: \"map<int, int>\"}\noperations:\n");
    for (unsigned i = 0; i < operations; i++)
        g_string_append_printf(
            text,
            "  %s%u:\n    args: {k: int%s}\n    returns: int\n"
            "    model: let key = k + %u; let old = entries[key]; %s return old;\n",
            i % 2 ? "put" : "get", i / 2, i % 2 ? ", v: int" : "", i / 2,
            i % 2 ? "entries[key] = v;" : "");
    return g_string_free(text, FALSE);
}
