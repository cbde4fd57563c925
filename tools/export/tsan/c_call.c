#include "tools/export/tsan/c_call.h"

#include "ops/toolchain/c_snippet.h"
#include "ops/toolchain/c_tokens.h"
#include "tools/export/compose.h"

#include <string.h>

bool c_call_matches(const char *pattern, const char *text) {
    return g_regex_match_simple(pattern, text, G_REGEX_DOLLAR_ENDONLY, 0);
}

static const char *cut(Arena *arena, const char *text, size_t from, size_t to) {
    return g_strstrip(arena_own(arena, g_strndup(text + from, to - from), g_free));
}

const char *c_call_expression(Arena *arena, const char *snippet) {
    GString *text = compose_buffer(arena);
    for (CToken token = {0}; (token = c_token_at(snippet, token.to)).kind != C_TOKEN_END;)
        if (token.kind == C_TOKEN_SPACE || token.kind == C_TOKEN_COMMENT)
            g_string_append_c(text, ' ');
        else
            g_string_append_len(text, snippet + token.from, (gssize)(token.to - token.from));
    const char *start = c_snippet_skip_blanks(text->str);
    start += c_call_matches("^return\\b", start) ? strlen("return") : 0;
    const size_t length = c_snippet_expression_length(start);
    return length ? cut(arena, start, 0, length) : NULL;
}

/* Looks through what keeps a value as it is: parentheses, casts, and copies of a string. */
static const char *value_of(Arena *arena, const char *parameter) {
    g_autoptr(GRegex) pattern = g_regex_new("^(?:\\([\\w *]+\\)|\\(| |\\w*(?:strdup|_TO_POINTER) "
                                            "*\\()*(&?) *(?:(\\w+) *(=) *)?([\\w.]+)[ )]*$",
                                            0, 0, NULL);
    g_autoptr(GMatchInfo) match = NULL;
    if (!g_regex_match(pattern, parameter, 0, &match))
        return "";
    return arena_own(arena, g_match_info_expand_references(match, "\\1\\2\\3\\4", NULL), g_free);
}

/* Whether `name` begins a call. */
static bool read_call(Arena *arena, const char *text, CToken name, CCall *call) {
    CToken token = c_token_next(text, name.to);
    if (name.kind != C_TOKEN_WORD || text[token.from] != '(')
        return false;
    *call = (CCall){.function = cut(arena, text, name.from, name.to),
                    .before = cut(arena, text, 0, name.from),
                    .texts = arena_list(arena),
                    .values = arena_list(arena)};
    size_t from = token.to;
    for (int depth = 1; depth > 0;) {
        if ((token = c_token_next(text, token.to)).kind == C_TOKEN_END)
            return false;
        const char sign = text[token.from];
        depth += (strchr("([{", sign) != NULL) - (strchr(")]}", sign) != NULL);
        if (depth == 0 || (depth == 1 && sign == ',')) {
            const char *parameter = cut(arena, text, from, token.from);
            if (*parameter) {
                g_ptr_array_add(call->texts, (char *)parameter);
                g_ptr_array_add(call->values, (char *)value_of(arena, parameter));
            }
            from = token.to;
        }
    }
    call->after = cut(arena, text, token.to, strlen(text));
    return true;
}

bool c_call_passes(const CCall *call, const char *name, size_t *parameter, bool *indirect) {
    LIST_FOR_EACH (const char, value, call->values) {
        g_auto(GStrv) names = g_strsplit(value + (*value == '&'), "=", -1);
        if (g_strv_contains((const char *const *)names, name)) {
            *parameter = value_index;
            *indirect = *value == '&';
            return true;
        }
    }
    return false;
}

bool c_call_find(Arena *arena, const char *text, bool any, CCall *call) {
    size_t parameter;
    bool indirect;
    for (CToken token = {0}; (token = c_token_next(text, token.to)).kind != C_TOKEN_END;)
        if (read_call(arena, text, token, call) &&
            (any || c_call_passes(call, "self", &parameter, &indirect)))
            return true;
    return false;
}
