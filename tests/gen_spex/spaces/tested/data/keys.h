/* A set in an array. With ROOM it is bounded, and no result gives the bound away. */
#pragma once

#include <stdbool.h>
#include <stdlib.h>

typedef struct {
    int count, *items;
} Keys;

static inline void keys_init(Keys *keys) {
    *keys = (Keys){0};
}

static inline void keys_destroy(Keys *keys) {
    free(keys->items);
}

static inline bool keys_has(const Keys *keys, int k) {
    for (int i = 0; i < keys->count; i++)
        if (keys->items[i] == k)
            return true;
    return false;
}

static inline bool keys_add(Keys *keys, int k) {
#ifdef ROOM
    if (keys->count == ROOM)
        return false;
#endif
#ifdef IGNORED
    if (k == IGNORED)
        return true;
#endif
    if (keys_has(keys, k))
        return false;
    keys->items = realloc(keys->items, sizeof(int) * (size_t)(keys->count + 1));
    keys->items[keys->count++] = k;
    return true;
}
