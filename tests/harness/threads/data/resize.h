/* A set in a growing array, under a reader-writer lock.
 * FAULT: the larger copy is made while the lock is let go, and so misses a removal meanwhile. */
#include <pthread.h>
#include <stdbool.h>
#include <stdlib.h>
#include <string.h>

typedef struct {
    pthread_rwlock_t lock;
    int *keys, count, room;
} Set;

static void set_init(Set *set) {
    *set = (Set){PTHREAD_RWLOCK_INITIALIZER, malloc(24 * sizeof(int)), 0, 24};
}

static int position(const Set *set, int key) {
    int at = 0;
    while (at < set->count && set->keys[at] != key)
        at++;
    return at;
}

static void grow(Set *set) {
    const int room = set->room;
    int *keys = memcpy(malloc(2 * room * sizeof(int)), set->keys, room * sizeof(int));
#ifdef FAULT
    pthread_rwlock_unlock(&set->lock);
    pthread_rwlock_wrlock(&set->lock);
#endif
    if (set->room == room) {
        free(set->keys);
        set->keys = keys;
        set->room = 2 * room;
    }
}

static bool set_add(Set *set, int key) {
    pthread_rwlock_wrlock(&set->lock);
    if (set->count == set->room)
        grow(set);
    const bool is_new = position(set, key) == set->count;
    if (is_new)
        set->keys[set->count++] = key;
    pthread_rwlock_unlock(&set->lock);
    return is_new;
}

static void set_remove(Set *set, int key) {
    pthread_rwlock_wrlock(&set->lock);
    const int at = position(set, key);
    if (at < set->count)
        set->keys[at] = set->keys[--set->count];
    pthread_rwlock_unlock(&set->lock);
}

static bool set_has(Set *set, int key) {
    pthread_rwlock_rdlock(&set->lock);
    const bool found = position(set, key) < set->count;
    pthread_rwlock_unlock(&set->lock);
    return found;
}
