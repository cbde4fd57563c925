#include "ops/lang/lex.h"

#include <string.h>

static bool is_word_byte(char byte) {
    return g_ascii_isalnum(byte) || byte == '_';
}

static bool skip_blanks(const Snippet *snippet, size_t *at, GError **error) {
    for (;;) {
        const char *rest = snippet->text + *at;
        if (g_ascii_isspace(*rest)) {
            ++*at;
        } else if (rest[0] == '/' && rest[1] == '/') {
            *at += strcspn(rest, "\n");
        } else if (rest[0] == '/' && rest[1] == '*') {
            const char *end = strstr(rest + 2, "*/");
            if (!end)
                return fail_at(error, snippet_place(snippet, *at), "this comment is never closed");
            *at += (size_t)(end - rest) + 2;
        } else {
            return true;
        }
    }
}

static bool parse_octal(const char *digits, Number *value) {
    guint64 parsed = 0;
    const bool valid = g_ascii_string_to_unsigned(digits, 8, 0, G_MAXUINT64, &parsed, NULL);
    *value = parsed;
    return valid;
}

static bool lex_number(const Snippet *snippet, Token *token, GError **error) {
    while (is_word_byte(snippet->text[token->to]) || snippet->text[token->to] == '.')
        token->to++;
    size_t length = token->to - token->from;
    g_autofree char *digits = g_strndup(snippet->text + token->from, length);
    while (strchr("uUlL", digits[length - 1]))
        digits[--length] = '\0';
    char *point = strchr(digits, '.');
    if (point) {
        token->decimals = strlen(point + 1);
        memmove(point, point + 1, token->decimals + 1);
    }
    const bool octal = !point && digits[0] == '0' && g_ascii_isdigit(digits[1]);
    const bool fraction_ok = !point || (token->decimals > 0 && token->decimals < 30 &&
                                        strspn(digits, "0123456789") == strlen(digits));
    token->kind = TOKEN_NUMBER;
    if (fraction_ok && (octal ? parse_octal : number_parse)(digits, &token->value))
        return true;
    return fail_at(error, snippet_place(snippet, token->from),
                   "`%.*s` is not a number, or has too many digits",
                   (int)MIN(token->to - token->from, 60), snippet->text + token->from);
}

static bool lex_symbol(const Snippet *snippet, Token *token, GError **error) {
    static const char *const longer[] = {
        "&&", "||", "==", "!=", "<=", ">=", "+=", "-=",  "++", "<<",
        ">>", "->", "*=", "/=", "&=", "|=", "^=", "<<=", ">>="};
    const char *rest = snippet->text + token->from;
    token->kind = TOKEN_SYMBOL;
    token->to++;
    for (size_t i = 0; i < G_N_ELEMENTS(longer); i++)
        if (strncmp(rest, longer[i], strlen(longer[i])) == 0)
            token->to = token->from + strlen(longer[i]);
    const Place place = snippet_place(snippet, token->from);
    if (*rest == '"')
        return fail_at(error, place, "a model has no string literals; strings are only compared");
    if (g_ascii_ispunct(*rest))
        return true;
    return fail_at(error, place, "unexpected character U+%04X",
                   g_utf8_get_char_validated(rest, -1) & 0x1FFFFF);
}

bool lex_token(const Snippet *snippet, size_t from, Token *token, GError **error) {
    if (!skip_blanks(snippet, &from, error))
        return false;
    const char *rest = snippet->text + from;
    *token = (Token){.kind = TOKEN_END, .from = from, .to = from};
    if (!*rest)
        return true;
    if (g_ascii_isdigit(*rest))
        return lex_number(snippet, token, error);
    if (rest[0] == '\'' && g_ascii_isprint(rest[1]) && rest[1] != '\\' && rest[2] == '\'') {
        *token =
            (Token){.kind = TOKEN_NUMBER, .from = from, .to = from + 3, .value = (guchar)rest[1]};
        return true;
    }
    if (!is_word_byte(*rest))
        return lex_symbol(snippet, token, error);
    token->kind = TOKEN_WORD;
    while (is_word_byte(snippet->text[token->to]))
        token->to++;
    return true;
}
