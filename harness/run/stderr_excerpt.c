#include "harness/run/stderr_excerpt.h"

#include <glib.h>
#include <string.h>

enum { PLAIN_LINES = 3, REPORT_LINES = 20, LINE_CHARACTERS_MAX = 240 };

static bool starts_report(const char *line) {
    return strstr(line, ": runtime error: ") ||
           (strstr(line, "ERROR: ") && strstr(line, "Sanitizer"));
}

/* Frames of the harness itself, and of libc below it, tell the user nothing. */
static bool is_informative(const char *line) {
    return *line && !strstr(line, " in spex_") && !strstr(line, "spex-harness") &&
           !strstr(line, " in __libc_start");
}

static void append_line(GString *out, const char *line) {
    for (size_t count = 0; *line && count < LINE_CHARACTERS_MAX; count++) {
        const gunichar character = g_utf8_get_char(line);
        g_string_append_unichar(out, g_unichar_iscntrl(character) ? ' ' : character);
        line = g_utf8_next_char(line);
    }
    g_string_append_c(out, '\n');
}

char *stderr_excerpt_pick(const char *text, bool *from_sanitizer) {
    g_auto(GStrv) lines = g_strsplit(text, "\n", -1);
    const size_t count = g_strv_length(lines);
    GString *out = g_string_new(NULL);
    size_t first = 0;
    while (first < count && !starts_report(lines[first]))
        first++;
    *from_sanitizer = first < count;
    for (size_t kept = 0; !*from_sanitizer && first > 0 && kept < PLAIN_LINES;)
        kept += *lines[--first] != '\0';
    for (size_t i = first, shown = 0; i < count && shown < REPORT_LINES; i++) {
        if (*from_sanitizer && i > first && g_str_has_prefix(lines[i], "SUMMARY: "))
            break;
        if (*from_sanitizer && i > first ? is_informative(lines[i]) : *lines[i] != '\0') {
            append_line(out, lines[i]);
            shown++;
        }
    }
    return g_string_free(out, FALSE);
}
