/* As much of C's lexical grammar as is needed to tell comments, literals and words apart. */
#pragma once

#include <glib.h>
#include <stdbool.h>

typedef enum {
    C_TOKEN_END,
    C_TOKEN_SPACE,
    C_TOKEN_COMMENT, /* a line comment ends before its newline */
    C_TOKEN_QUOTED,  /* a string or a character; one that is not closed ends with its line */
    C_TOKEN_NUMBER,
    C_TOKEN_WORD,
    C_TOKEN_SIGN, /* any other byte */
} CTokenKind;

typedef struct {
    CTokenKind kind;
    size_t from, to;
} CToken;

/* The token that starts at text[at]. */
CToken c_token_at(const char *text, size_t at);
/* The first from text[at] on that is neither white space nor a comment. */
CToken c_token_next(const char *text, size_t at);
/* A copy of the token's text, for g_free. */
char *c_token_text(const char *text, CToken token);
bool c_token_is(const char *text, CToken token, const char *word);
