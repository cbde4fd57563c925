#include "ops/toolchain/c_file.h"

#include "ops/toolchain/c_tokens.h"

#include <string.h>

static const char *const system_folders[] = {"/usr/include", "/usr/local/include"};

bool c_file_is_cxx(const char *path) {
    const char *ending = strrchr(path, '.');
    return ending && g_strv_contains(
                         (const char *const[]){".cc", ".cpp", ".cxx", ".c++", ".C", NULL}, ending);
}

bool c_file_is_source(const char *path) {
    return g_str_has_suffix(path, ".c") || c_file_is_cxx(path);
}

const char *c_file_stem(Arena *arena, const char *path) {
    char *name = arena_own(arena, g_path_get_basename(path), g_free), *dot = strrchr(name, '.');
    if (dot)
        *dot = '\0';
    return name;
}

const char *c_file_text(Arena *arena, const char *path) {
    char *text = NULL;
    return g_file_test(path, G_FILE_TEST_IS_REGULAR) && g_file_get_contents(path, &text, NULL, NULL)
               ? arena_own(arena, text, g_free)
               : "";
}

GPtrArray *text_matches(Arena *arena, const char *pattern, const char *text) {
    g_autoptr(GRegex) regex = g_regex_new(pattern, G_REGEX_MULTILINE | G_REGEX_RAW, 0, NULL);
    g_autoptr(GMatchInfo) match = NULL;
    GPtrArray *found = arena_list(arena);
    for (g_regex_match(regex, text, 0, &match); g_match_info_matches(match);
         g_match_info_next(match, NULL))
        g_ptr_array_add(found, arena_own(arena, g_match_info_fetch(match, 1), g_free));
    return found;
}

GPtrArray *c_file_includes(Arena *arena, const char *text) {
    return text_matches(arena, "^[ \\t]*#[ \\t]*include[ \\t]*([<\"][^>\"\\n]+)", text);
}

/* `next` follows a name. A call is followed by a sign, and a function's head by its body or, in C++
 * and old C, by more words. */
static bool begins_function(const char *text, CToken next) {
    int depth = 0;
    if (!c_token_is(text, next, "("))
        return false;
    do {
        depth += c_token_is(text, next, "(") - c_token_is(text, next, ")");
        next = c_token_next(text, next.to);
    } while (depth > 0 && next.kind != C_TOKEN_END && !strchr(";{", text[next.from]));
    return depth == 0 && (c_token_is(text, next, "{") || next.kind == C_TOKEN_WORD);
}

GHashTable *c_file_definitions(Arena *arena, const char *text) {
    GHashTable *names = arena_table(arena, g_str_hash, g_str_equal);
    bool is_outermost = false; /* the line is not indented, and is not `extern` */
    for (CToken token = c_token_next(text, 0), next; token.kind != C_TOKEN_END; token = next) {
        next = c_token_next(text, token.to);
        if (token.from == 0 || text[token.from - 1] == '\n')
            is_outermost = !c_token_is(text, token, "extern");
        if (token.kind == C_TOKEN_WORD &&
            (begins_function(text, next) || (is_outermost && strchr("=[;,", text[next.from]))))
            g_hash_table_add(names, arena_own(arena, c_token_text(text, token), g_free));
        is_outermost &= !memchr(text + token.to, '\n', next.from - token.to);
    }
    return names;
}

const char *included_file(Arena *arena, const char *directory, const char *item) {
    const char *start = item + (item[0] == '"');
    const char *name = arena_printf(arena, "%.*s", (int)strcspn(start, "\""), start);
    const char *path =
        g_path_is_absolute(name) ? name : arena_printf(arena, "%s/%s", directory, name);
    return item[0] != '<' && g_file_test(path, G_FILE_TEST_IS_REGULAR) ? path : NULL;
}

GPtrArray *included_files(Arena *arena, const char *directory, const GPtrArray *items) {
    GPtrArray *paths = arena_list(arena);
    LIST_FOR_EACH (const Snippet, item, items) {
        const char *path = included_file(arena, directory, item->text);
        if (path)
            g_ptr_array_add(paths, arena_own(arena, g_canonicalize_filename(path, NULL), g_free));
    }
    return paths;
}

size_t shared_folder_length(const char *one, const char *other) {
    size_t length = 0;
    for (size_t i = 0; one[i] && one[i] == other[i]; i++)
        length = one[i] == '/' ? i : length;
    return length;
}

const char *folder_before(Arena *arena, const char *path, const char *name) {
    const char *tail = arena_printf(arena, "/%s", name);
    return g_str_has_suffix(path, tail)
               ? arena_printf(arena, "%.*s", (int)MAX(strlen(path) - strlen(tail), 1), path)
               : NULL;
}

bool is_system_folder(const char *folder) {
    for (size_t i = 0; i < G_N_ELEMENTS(system_folders); i++)
        if (g_str_has_prefix(folder, system_folders[i]) &&
            strchr("/", folder[strlen(system_folders[i])]))
            return true;
    return g_str_has_prefix(folder, "/usr/lib");
}

bool system_has_header(const char *name) {
    for (size_t i = 0; i < G_N_ELEMENTS(system_folders); i++) {
        g_autofree char *path = g_build_filename(system_folders[i], name, NULL);
        if (g_file_test(path, G_FILE_TEST_IS_REGULAR))
            return true;
    }
    return false;
}
