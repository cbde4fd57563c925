/* A stack with no annotations. FAULT plants a fault in it. */
#pragma once

#include <limits.h>
#include <stdlib.h>
#include <sys/random.h>
#include <unistd.h>

enum { SOUND, CRASHES, HANGS, EXITS, GAMBLES, KEEPS_GLOBALS };

#ifndef FAULT
#define FAULT SOUND
#endif

typedef struct {
    int count, items[16];
} Pile;

static int piles_made;

static inline void pile_init(Pile *pile) {
    pile->count = 0;
    piles_made++;
}

static inline void pile_push(Pile *pile, int k) {
    if (FAULT == CRASHES && pile->count == 2)
        abort();
    while (FAULT == HANGS && pile->count == 1 && k == -1)
        pause();
    if (FAULT == EXITS && k == INT_MAX)
        exit(3);
    if (pile->count < 16)
        pile->items[pile->count++] = k;
}

static inline int pile_pop(Pile *pile) {
    int noise = FAULT == KEEPS_GLOBALS ? piles_made - 1 : 0;
    if (FAULT == GAMBLES && pile->count == 2 && getrandom(&noise, sizeof noise, 0) < 0)
        abort();
    return pile->count ? pile->items[--pile->count] ^ noise : 0;
}
