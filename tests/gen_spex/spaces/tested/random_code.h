/* Seeded random structures in C, with masks, shifts, hashes, saturation and wrapping. */
#pragma once

#include "ops/text/arena.h"

enum { RANDOM_OPERATIONS = 3, RANDOM_CONSTANTS = 3, RANDOM_STATE_BYTES = 24 };

typedef struct {
    const char *description; /* YAML, with no model; the operations are op0, op1 and so on */
    /* The same as `long step(void *state, int op, unsigned x, unsigned y)`, where the state is
     * RANDOM_STATE_BYTES of zeros at first. */
    const char *source;
    guint32 constants[RANDOM_CONSTANTS]; /* at which it may change its ways */
} RandomCode;

/* Two operations that write, and one that reads. Lives in `arena`. */
RandomCode random_code(Arena *arena, guint32 seed);
