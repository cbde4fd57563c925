/* Writes any bytes as a C string literal, so that users' text stays text in generated C. */
#pragma once

#include <glib.h>

void c_literal_append_bytes(GString *out, const char *bytes, size_t length);
void c_literal_append(GString *out, const char *text);
/* For people: of a long one only the ends are shown, and a comment gives its length. */
void c_literal_append_short(GString *out, const char *bytes, size_t length);
