/* Writes random scripts whose arguments are drawn from a few values, so that calls meet. */
#pragma once

#include "gen_spex/synthesis/guess.h"

enum { WALK_VALUES_MAX = 12 };

typedef enum {
    VALUES_SMALL,
    VALUES_COLLIDING, /* a multiple of some power of two apart */
    VALUES_EDGES,     /* the limits of types, and the numbers that the C mentions */
} WalkStyle;

typedef struct {
    Number values[WALK_VALUES_MAX];
    size_t count;
} WalkValues;

WalkValues scripts_draw_values(const Recorder *recorder, WalkStyle style);

/* Appends about `length` calls of `operations`. In some walks the seed comes more often. */
void scripts_append_walk(const Guess *guess, Script *script, const GPtrArray *operations,
                         const WalkValues *values, size_t length);

/* "add(1), add(2), size()", with the middle of a long script left out. In `arena`. */
const char *scripts_in_words(Arena *arena, const Script *script);
