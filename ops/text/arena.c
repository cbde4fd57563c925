#include "ops/text/arena.h"

typedef struct {
    void *item;
    GDestroyNotify release;
} Owned;

struct Arena {
    GArray *owned;
};

Arena *arena_new(void) {
    Arena *arena = g_new(Arena, 1);
    arena->owned = g_array_new(FALSE, FALSE, sizeof(Owned));
    return arena;
}

void arena_free(Arena *arena) {
    for (guint i = arena->owned->len; i-- > 0;) {
        const Owned *owned = &g_array_index(arena->owned, Owned, i);
        owned->release(owned->item);
    }
    g_array_unref(arena->owned);
    g_free(arena);
}

void *arena_own(Arena *arena, void *item, GDestroyNotify release) {
    const Owned owned = {item, release};
    if (item)
        g_array_append_val(arena->owned, owned);
    return item;
}

char *arena_strdup(Arena *arena, const char *text) {
    return arena_own(arena, g_strdup(text), g_free);
}

char *arena_printf(Arena *arena, const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    char *text = g_strdup_vprintf(format, arguments);
    va_end(arguments);
    return arena_own(arena, text, g_free);
}

GPtrArray *arena_list(Arena *arena) {
    return arena_own(arena, g_ptr_array_new(), (GDestroyNotify)g_ptr_array_unref);
}

GArray *arena_array(Arena *arena, size_t element_size) {
    return arena_own(arena, g_array_new(FALSE, TRUE, (guint)element_size),
                     (GDestroyNotify)g_array_unref);
}

GHashTable *arena_table(Arena *arena, GHashFunc hash, GEqualFunc equal) {
    return arena_own(arena, g_hash_table_new(hash, equal), (GDestroyNotify)g_hash_table_unref);
}

char *arena_finish(Arena *arena, GString *text) {
    return arena_own(arena, g_string_free(text, FALSE), g_free);
}
