/* A counter under a queue lock, whose threads spin on nodes in their own thread-local storage.
 * FAULT: a thread joins the queue before it marks itself as waiting, and so may spin for ever. */
#include <stdbool.h>
#include <stddef.h>

typedef struct Waiter {
    struct Waiter *volatile next;
    volatile bool waits;
} Waiter;

typedef struct {
    Waiter *volatile last;
    int count;
} Counter;

static __thread Waiter me;

static int counter_next(Counter *counter) {
    me.next = NULL;
    me.waits = true;
    Waiter *before = __sync_lock_test_and_set(&counter->last, &me);
    if (before) {
        before->next = &me;
#ifdef FAULT
        me.waits = true;
#endif
        while (me.waits)
            continue;
    }
    const int count = counter->count++;
    if (!__sync_bool_compare_and_swap(&counter->last, &me, NULL)) {
        while (!me.next)
            continue;
        me.next->waits = false;
    }
    return count;
}
