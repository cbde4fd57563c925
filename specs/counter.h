/* A lock-free counter. It is wide enough that sums of ints do not overflow it in practice. */
#pragma once

#include <stdatomic.h>
#include <stdbool.h>

/** @spex structure counter
 *  @spex thread-safe
 *  @spex state total: long long
 */
typedef struct {
    atomic_llong total;
} Counter;

/** @spex create */
static inline void counter_init(Counter *counter) {
    atomic_init(&counter->total, 0);
}

/** @spex op read
 *      return total;
 */
static inline long long counter_read(Counter *counter) {
    return atomic_load(&counter->total);
}

/** @spex op add
 *      total += n;
 */
static inline void counter_add(Counter *counter, int n) {
    atomic_fetch_add(&counter->total, n);
}

/** Adds, and returns the total before.
 *  @spex op fetch_add
 *      total += n;
 *      return total - n;
 */
static inline long long counter_fetch_add(Counter *counter, int n) {
    return atomic_fetch_add(&counter->total, n);
}

/** Stores `desired` if the total is `expected`, and returns whether it did.
 *  @spex op compare_and_set
 *      if (total != expected) return false;
 *      total = desired;
 *      return true;
 */
static inline bool counter_compare_and_set(Counter *counter, int expected, int desired) {
    long long wanted = expected;
    return atomic_compare_exchange_strong(&counter->total, &wanted, desired);
}

/** @spex op reset
 *      total = 0;
 */
static inline void counter_reset(Counter *counter) {
    atomic_store(&counter->total, 0);
}
