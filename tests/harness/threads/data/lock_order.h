/* Three accounts, each under a mutex.
 * FAULT: a move locks its source first, so that three moves can wait for each other in a ring. */
#include <pthread.h>

typedef struct {
    pthread_mutex_t locks[3];
    int balances[3];
} Bank;

/* Moves one coin to the next account, and returns what is left. */
static int bank_move(Bank *bank, int from) {
    const int to = (from + 1) % 3;
#ifdef FAULT
    const int first = from;
#else
    const int first = from < to ? from : to;
#endif
    pthread_mutex_lock(&bank->locks[first]);
    pthread_mutex_lock(&bank->locks[from + to - first]);
    bank->balances[to]++;
    const int left = --bank->balances[from];
    pthread_mutex_unlock(&bank->locks[from]);
    pthread_mutex_unlock(&bank->locks[to]);
    return left;
}
