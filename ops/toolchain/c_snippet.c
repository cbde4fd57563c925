#include "ops/toolchain/c_snippet.h"

#include "ops/toolchain/c_tokens.h"

#include <string.h>

const char *c_snippet_skip_blanks(const char *at) {
    return at + c_token_next(at, 0).from;
}

const char *c_snippet_find(const char *text, const char *from, const char *name) {
    bool is_member = false;
    for (CToken token = {0}; text && (token = c_token_next(text, token.to)).kind != C_TOKEN_END;) {
        const char *at = text + token.from;
        if (at >= from && !is_member && c_token_is(text, token, name))
            return at;
        is_member = c_token_is(text, token, ".") || (at > text && g_str_has_prefix(at - 1, "->"));
    }
    return NULL;
}

const char *c_snippet_token_before(const char *text, const char *at) {
    const char *before = NULL;
    for (CToken token = c_token_next(text, 0); text + token.from < at;
         token = c_token_next(text, token.to))
        before = text + token.from;
    return before;
}

static bool starts_with_statement(const char *text) {
    static const char *const words[] = {"{", "#", "return", "if", "for", "while", "do", "switch"};
    for (size_t i = 0; i < G_N_ELEMENTS(words); i++)
        if (c_token_is(text, c_token_next(text, 0), words[i]))
            return true;
    return false;
}

size_t c_snippet_expression_length(const char *text) {
    size_t end = 0;
    int depth = 0;
    if (starts_with_statement(text))
        return 0;
    for (CToken token; (token = c_token_next(text, end)).kind != C_TOKEN_END; end = token.to) {
        depth += c_token_is(text, token, "(") - c_token_is(text, token, ")");
        if (c_token_is(text, token, ";") && depth <= 0)
            return c_token_next(text, token.to).kind == C_TOKEN_END ? end : 0;
    }
    return end;
}
