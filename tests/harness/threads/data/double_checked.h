/* A value that its first caller sets, behind a flag that is checked before and under a spin lock.
 * FAULT: the flag is raised before the value is there. */
#include <pthread.h>
#include <stdatomic.h>
#include <stdbool.h>

typedef struct {
    pthread_spinlock_t lock;
    atomic_bool is_set;
    int value;
} Lazy;

static int lazy_get(Lazy *lazy, int first) {
    if (!lazy->is_set) {
        pthread_spin_lock(&lazy->lock);
        if (!lazy->is_set) {
#ifdef FAULT
            lazy->is_set = true;
#endif
            lazy->value = first;
            lazy->is_set = true;
        }
        pthread_spin_unlock(&lazy->lock);
    }
    return lazy->value;
}
