#include "ops/text/shell_words.h"

#include <string.h>

bool words_split(Arena *arena, const Snippet *text, GPtrArray *words, GError **error) {
    g_auto(GStrv) split = NULL;
    if (!g_shell_parse_argv(text->text, NULL, &split, NULL))
        return fail_at(error, snippet_place(text, 0),
                       "expected words with spaces between them, and any quotes closed");
    const char *at = text->text;
    for (size_t i = 0; split[i]; i++) {
        at += strspn(at, " \t\n\"'");
        Snippet *word = arena_alloc(arena, Snippet, 1);
        *word = snippet_at(arena, snippet_place(text, (size_t)(at - text->text)), split[i]);
        g_ptr_array_add(words, word);
        at += strnlen(at, strlen(split[i]));
    }
    return true;
}
