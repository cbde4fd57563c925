/* Seats that are sold one at a time. Every access is under the lock, and yet it has a race. */
#include <pthread.h>
#include <stdbool.h>

/** @spex structure tickets
 *  @spex state sold: int
 */
typedef struct {
    pthread_mutex_t lock;
    int sold;
} Tickets;

enum { SEATS = 40 };

/** @spex create */
static inline void tickets_init(Tickets *tickets) {
    *tickets = (Tickets){PTHREAD_MUTEX_INITIALIZER, 0};
}

/** @spex op
 *      return SEATS - sold;
 */
static inline int tickets_left(Tickets *tickets) {
    pthread_mutex_lock(&tickets->lock);
    const int left = SEATS - tickets->sold;
    pthread_mutex_unlock(&tickets->lock);
    return left;
}

/** @spex op
 *      if (sold == SEATS) return false;
 *      sold += 1;
 *      return true;
 */
static inline bool tickets_buy(Tickets *tickets) {
    if (tickets_left(tickets) == 0)
        return false;
    pthread_mutex_lock(&tickets->lock);
    tickets->sold++;
    pthread_mutex_unlock(&tickets->lock);
    return true;
}
