#include "ops/toolchain/c_tokens.h"

#include <string.h>

#define WORD_BYTES G_CSET_a_2_z G_CSET_A_2_Z G_CSET_DIGITS "_"

/* The length up to `closing` or the end of the line; a backslash hides what follows it. */
static size_t length_until(const char *text, char closing) {
    size_t at = 1;
    while (text[at] && text[at] != '\n' && text[at] != closing)
        at += text[at] == '\\' && text[at + 1] ? 2 : 1;
    return at;
}

static size_t number_length(const char *text) {
    size_t at = 1;
    while (g_ascii_isalnum(text[at]) || text[at] == '.' ||
           ((text[at] == '+' || text[at] == '-') && strchr("eEpP", text[at - 1])))
        at++;
    return at;
}

CToken c_token_at(const char *text, size_t at) {
    const char *start = text + at;
    if (!*start)
        return (CToken){C_TOKEN_END, at, at};
    if (g_ascii_isspace(*start))
        return (CToken){C_TOKEN_SPACE, at, at + strspn(start, " \t\n\r\f")};
    if (start[0] == '/' && start[1] == '/')
        return (CToken){C_TOKEN_COMMENT, at, at + length_until(start, '\n')};
    if (start[0] == '/' && start[1] == '*') {
        const char *end = strstr(start + 2, "*/");
        return (CToken){C_TOKEN_COMMENT, at, end ? (size_t)(end - text) + 2 : at + strlen(start)};
    }
    if (*start == '"' || *start == '\'') {
        const size_t length = length_until(start, *start);
        return (CToken){C_TOKEN_QUOTED, at, at + length + (start[length] == *start)};
    }
    if (g_ascii_isdigit(*start))
        return (CToken){C_TOKEN_NUMBER, at, at + number_length(start)};
    const size_t length = strspn(start, WORD_BYTES);
    return (CToken){length ? C_TOKEN_WORD : C_TOKEN_SIGN, at, at + MAX(length, 1)};
}

CToken c_token_next(const char *text, size_t at) {
    CToken token = c_token_at(text, at);
    while (token.kind == C_TOKEN_SPACE || token.kind == C_TOKEN_COMMENT)
        token = c_token_at(text, token.to);
    return token;
}

char *c_token_text(const char *text, CToken token) {
    return g_strndup(text + token.from, token.to - token.from);
}

bool c_token_is(const char *text, CToken token, const char *word) {
    return token.to - token.from == strlen(word) && g_str_has_prefix(text + token.from, word);
}
