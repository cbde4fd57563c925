/* Looks into snippets of C, as far as can be done without a preprocessor. Comments and literals are
 * passed over, and a name after `.` or `->` is a member, not the name. */
#pragma once

#include <glib.h>
#include <stdbool.h>

/* Where `name` next stands in `text`, at or after `from`; or NULL. `text` may be NULL. */
const char *c_snippet_find(const char *text, const char *from, const char *name);

static inline bool c_snippet_mentions(const char *text, const char *name) {
    return c_snippet_find(text, text, name) != NULL;
}

/* The start of the first token at or after `at`. */
const char *c_snippet_skip_blanks(const char *at);
/* The start of the token before the one at `at`, or NULL. */
const char *c_snippet_token_before(const char *text, const char *at);

/* If `text` is one expression, perhaps with a semicolon after it, the length of the expression;
 * if it is statements, 0. */
size_t c_snippet_expression_length(const char *text);
