/* Memory that is freed all at once: a description, or the work on one pair. */
#pragma once

#include <glib.h>
#include <stdbool.h>

typedef struct Arena Arena;

Arena *arena_new(void);
void arena_free(Arena *arena);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(Arena, arena_free)

/* Hands `item` to the arena, which will call `release` on it; returns `item`. */
void *arena_own(Arena *arena, void *item, GDestroyNotify release);

#define arena_alloc(arena, Item, count)                                                            \
    ((Item *)arena_own(arena, g_malloc0_n(MAX(count, 1), sizeof(Item)), g_free))

char *arena_strdup(Arena *arena, const char *text);
char *arena_printf(Arena *arena, const char *format, ...) G_GNUC_PRINTF(2, 3);
/* A growing list that does not own its items. */
GPtrArray *arena_list(Arena *arena);
/* A growing array, whose new elements are 0; and a hash table that does not own its entries. */
GArray *arena_array(Arena *arena, size_t element_size);
GHashTable *arena_table(Arena *arena, GHashFunc hash, GEqualFunc equal);
/* Ends `text`, and gives its characters to the arena. */
char *arena_finish(Arena *arena, GString *text);

/* These loop with `Item *name` over a GPtrArray, and over a GArray of Item, to its end as it then
 * is. */
// NOLINTBEGIN(bugprone-macro-parentheses): `Item` is a type
#define LIST_FOR_EACH(Item, name, list) FOR_EACH_AT(Item, name, list, (list)->pdata[name##_index])
#define ARRAY_FOR_EACH(Item, name, array)                                                          \
    FOR_EACH_AT(Item, name, array, &g_array_index(array, Item, name##_index))
#define FOR_EACH_AT(Item, name, all, element)                                                      \
    for (guint name##_index = 0, name##_once = 1; name##_once; name##_once = 0)                    \
        for (Item * name; name##_index < (all)->len && (name = (element), true); name##_index++)
// NOLINTEND(bugprone-macro-parentheses)
