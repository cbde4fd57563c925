/* As much of shelf.yaml as the scenarios need: one of each thing, and flags that are always fresh.
 */
#include <pthread.h>

typedef struct {
    pthread_mutex_t lock;
    void *item;
    int number, tag;
} Shelf;

void shelf_init(Shelf *shelf);
void shelf_finish(Shelf *shelf);
void shelf_push(Shelf *shelf, void *item);
void *shelf_pop(Shelf *shelf);
void shelf_send(Shelf *shelf, int n);
int shelf_receive(Shelf *shelf);
/* Leaves `old` alone if there was no tag; it may be null. */
void shelf_tag(Shelf *shelf, char *name, int value, int *old);
int shelf_get(Shelf *shelf, const char *name);
int shelf_raise(Shelf *shelf, const int *k);
void shelf_restart(Shelf *shelf); /* in scenarios.c, so that the calls in it are wrapped */
