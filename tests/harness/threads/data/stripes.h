/* A total that is spread over two cells, each under a mutex of <threads.h>. The state is global.
 * FAULT: the sum takes the locks one after the other, and so can miss an earlier addition while it
 * counts a later one. */
#include <stdbool.h>
#include <threads.h>

static mtx_t locks[2];
static long cells[2];

static void total_init(void) {
    for (int i = 0; i < 2; i++) {
        mtx_init(&locks[i], mtx_plain);
        cells[i] = 0;
    }
}

static void total_add(bool cell, int amount) {
    mtx_lock(&locks[cell]);
    cells[cell] += amount;
    mtx_unlock(&locks[cell]);
}

static long total_sum(void) {
    mtx_lock(&locks[0]);
    long sum = cells[0];
#ifdef FAULT
    mtx_unlock(&locks[0]);
    mtx_lock(&locks[1]);
#else
    mtx_lock(&locks[1]);
    mtx_unlock(&locks[0]);
#endif
    sum += cells[1];
    mtx_unlock(&locks[1]);
    return sum;
}
