#include "ops/text/c_literal.h"

#include <string.h>

static void append_escaped(GString *out, const char *bytes, size_t length) {
    static const char special[] = "\b\f\n\r\t\v\\\"", letters[] = "bfnrtv\\\"";
    for (size_t i = 0; i < length; i++) {
        const char *known = memchr(special, bytes[i], sizeof special - 1);
        if (known)
            g_string_append_printf(out, "\\%c", letters[known - special]);
        else if (!g_ascii_isprint(bytes[i]))
            g_string_append_printf(out, "\\%03o", (guchar)bytes[i]);
        else if (bytes[i] == '?' && i > 0 && bytes[i - 1] == '?') /* no trigraphs */
            g_string_append(out, "\\?");
        else
            g_string_append_c(out, bytes[i]);
    }
}

void c_literal_append_bytes(GString *out, const char *bytes, size_t length) {
    append_escaped(g_string_append_c(out, '"'), bytes, length);
    g_string_append_c(out, '"');
}

void c_literal_append(GString *out, const char *text) {
    c_literal_append_bytes(out, text, strlen(text));
}

void c_literal_append_short(GString *out, const char *bytes, size_t length) {
    enum { SHOWN_WHOLE = 41, SHOWN_AT_EACH_END = 4 };
    if (length <= SHOWN_WHOLE) {
        c_literal_append_bytes(out, bytes, length);
        return;
    }
    append_escaped(g_string_append_c(out, '"'), bytes, SHOWN_AT_EACH_END);
    append_escaped(g_string_append(out, "..."), bytes + length - SHOWN_AT_EACH_END,
                   SHOWN_AT_EACH_END);
    g_string_append_printf(out, "\" /* %zu bytes */", length);
}
