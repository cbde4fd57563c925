/* Two halves that one writer keeps equal, and that readers take with no lock.
 * FAULT: a reader does not see that a write is under way, only that one began or ended. */
#include <sched.h>
#include <stdatomic.h>

typedef struct {
    atomic_uint version;
    atomic_long low, high;
} Wide;

static void wide_write(Wide *wide, int half) {
    wide->version++;
    wide->low = half;
    wide->high = half;
    wide->version++;
}

static long wide_read(Wide *wide) {
    for (;; sched_yield()) {
        const unsigned version = wide->version;
        const long sum = wide->low + wide->high;
#ifndef FAULT
        if (version % 2)
            continue;
#endif
        if (version == wide->version)
            return sum;
    }
}
