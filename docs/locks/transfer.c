/* Transactions on the thread-safe set of specs/set.c. Threads move members to free keys, while
 * others count them: no transaction may ever see a move half done. */
#include "set.h"
#include "set_locks.h"

#include <pthread.h>
#include <stdio.h>
#include <stdlib.h>

enum { THREADS = 4, TRANSACTIONS = 20000, KEYS = 64, MEMBERS = 32, CALLS_MAX = 2 };

static IntSet *set;
static spex_set_locks_table locks;

typedef struct {
    spex_set_locks_owner owner;
    size_t calls;
    spex_set_locks_inverse undo[CALLS_MAX];
} Transaction;

static bool commit(Transaction *transaction) {
    transaction->calls = 0;
    spex_set_locks_release(&transaction->owner);
    return true;
}

static bool roll_back(Transaction *transaction) {
    while (transaction->calls > 0) {
        const spex_set_locks_inverse undo = transaction->undo[--transaction->calls];
        if (undo.op == spex_set_locks_by_add)
            set_add(set, undo.as.add.k);
        else if (undo.op == spex_set_locks_by_remove)
            set_remove(set, undo.as.remove.k);
    }
    spex_set_locks_release(&transaction->owner);
    return false;
}

/* Whether it moved the member. */
static bool move(Transaction *transaction, int from, int to) {
    if (!spex_set_locks_try_remove(&transaction->owner, from))
        return roll_back(transaction);
    const bool removed = set_remove(set, from);
    transaction->undo[transaction->calls++] = spex_set_locks_undo_remove(from, removed);
    if (!removed || !spex_set_locks_try_add(&transaction->owner, to))
        return roll_back(transaction);
    const bool added = set_add(set, to);
    transaction->undo[transaction->calls++] = spex_set_locks_undo_add(to, added);
    return added ? commit(transaction) : roll_back(transaction);
}

/* Whether it got its lock. */
static bool count(Transaction *transaction) {
    if (!spex_set_locks_try_size(&transaction->owner))
        return roll_back(transaction);
    if (set_size(set) != MEMBERS) {
        puts("a transaction saw a move half done");
        exit(1);
    }
    return commit(transaction);
}

static void *work(void *seed) {
    Transaction transaction = {.owner.table = &locks};
    for (int done = 0; done < TRANSACTIONS;) {
        const int from = rand_r(seed) % KEYS, to = rand_r(seed) % KEYS;
        if (done % 8 == 0 ? count(&transaction) : move(&transaction, from, to))
            done++;
        else
            sched_yield();
    }
    return NULL;
}

int main(void) {
    pthread_t threads[THREADS];
    unsigned seeds[THREADS];
    set = set_create();
    for (int key = 0; key < MEMBERS; key++)
        set_add(set, key);
    for (unsigned i = 0; i < THREADS; i++) {
        seeds[i] = i;
        pthread_create(&threads[i], NULL, work, &seeds[i]);
    }
    for (unsigned i = 0; i < THREADS; i++)
        pthread_join(threads[i], NULL);
    printf("%zu members\n", set_size(set));
    set_destroy(set);
    return 0;
}
