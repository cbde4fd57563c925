#include "shelf.h"

#include <stdlib.h>
#include <string.h>

#define EXCHANGE(member, value)                                                                    \
    pthread_mutex_lock(&shelf->lock);                                                              \
    const __typeof__(shelf->member) former = shelf->member;                                        \
    shelf->member = value;                                                                         \
    pthread_mutex_unlock(&shelf->lock)

/* A scenario reuses a shelf's memory as an allocator would, out of ThreadSanitizer's sight. */
__attribute__((no_sanitize_thread)) void shelf_init(Shelf *shelf) {
    shelf->item = NULL;
    shelf->number = shelf->tag = 0;
}

void shelf_finish(Shelf *shelf) {
}
void shelf_push(Shelf *shelf, void *item) {
    EXCHANGE(item, item);
}
void *shelf_pop(Shelf *shelf) {
    EXCHANGE(item, NULL);
    return former;
}
void shelf_send(Shelf *shelf, int n) {
    EXCHANGE(number, n);
}
int shelf_receive(Shelf *shelf) {
    EXCHANGE(number, 0);
    return former;
}
int shelf_get(Shelf *shelf, const char *name) {
    EXCHANGE(tag, former);
    return former;
}
int shelf_raise(Shelf *shelf, const int *k) {
    return 0;
}

void shelf_tag(Shelf *shelf, char *name, int value, int *old) {
    EXCHANGE(tag, value);
    if (former && old)
        *old = former;
    memset(name, 0, strlen(name));
    free(name);
}
