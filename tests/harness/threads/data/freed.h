/* A name that is replaced whole, under a semaphore.
 * FAULT: a reader copies the name after it has let go, when a writer may have freed it. */
#include <semaphore.h>
#include <stdlib.h>
#include <string.h>

typedef struct {
    sem_t lock;
    char *name;
} Label;

static void label_set(Label *label, const char *name) {
    char *copy = strdup(name);
    sem_wait(&label->lock);
    char *old = label->name;
    label->name = copy;
    sem_post(&label->lock);
    free(old);
}

/* The result lasts until this thread's next call. */
static const char *label_get(Label *label) {
    static _Thread_local char copy[64];
    sem_wait(&label->lock);
    const char *name = label->name;
#ifdef FAULT
    sem_post(&label->lock);
#endif
    for (size_t i = 0; name && (copy[i] = name[i]); i++)
        continue;
#ifndef FAULT
    sem_post(&label->lock);
#endif
    return name ? copy : NULL;
}
