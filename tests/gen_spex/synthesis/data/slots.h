/* Numbered slots of a key and a value, from which the tests' snippets make containers. */
#include <stdbool.h>
#include <stdlib.h>
#include <string.h>

#define LIMIT 6
#define NO_SUCH_KEY (-2)

typedef struct {
    long *keys, *values;
    int count, room;
    long number;
} Slots;

static inline void slots_free(Slots *s) {
    free(s->keys);
    free(s->values);
    free(s);
}

static inline void slots_insert(Slots *s, int at, long key, long value) {
    if (s->count == s->room) {
        s->room = 2 * s->room + 4;
        s->keys = realloc(s->keys, s->room * sizeof(long));
        s->values = realloc(s->values, s->room * sizeof(long));
    }
    memmove(s->keys + at + 1, s->keys + at, (s->count - at) * sizeof(long));
    memmove(s->values + at + 1, s->values + at, (s->count++ - at) * sizeof(long));
    s->keys[at] = key;
    s->values[at] = value;
}

/* Returns the key. */
static inline long slots_take(Slots *s, int at) {
    const long key = s->keys[at];
    memmove(s->keys + at, s->keys + at + 1, (--s->count - at) * sizeof(long));
    memmove(s->values + at, s->values + at + 1, (s->count - at) * sizeof(long));
    return key;
}

/* The rest are for slots that are sorted by key. */
static inline int slots_rank(const Slots *s, long key) {
    int low = 0;
    for (int high = s->count; low < high;)
        if (s->keys[(low + high) / 2] < key)
            low = (low + high) / 2 + 1;
        else
            high = (low + high) / 2;
    return low;
}

static inline bool slots_has(const Slots *s, long key) {
    const int at = slots_rank(s, key);
    return at < s->count && s->keys[at] == key;
}

static inline bool slots_put(Slots *s, long key, long value) {
    const bool is_new = !slots_has(s, key);
    if (is_new)
        slots_insert(s, slots_rank(s, key), key, value);
    s->values[slots_rank(s, key)] = value;
    return is_new;
}

static inline bool slots_remove(Slots *s, long key) {
    const bool had = slots_has(s, key);
    if (had)
        slots_take(s, slots_rank(s, key));
    return had;
}
