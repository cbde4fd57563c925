/* Where a search can start. A seed supposes that one operation stores its arguments in a state
 * variable in some way; what the other operations do is then read off the states that it builds. */
#pragma once

#include "gen_spex/synthesis/recorder.h"

typedef struct {
    Variable variable;
    const Operation *op;
    const char *effect; /* as the grammar writes it */
    int key, value;     /* the arguments that are stored, or -1 */
    bool overwrites;    /* each call replaces the whole state */
} Seed;

/* Of Seed, in `arena`, the simplest kinds of state first. None if nothing that is called changes
 * what anything answers. */
GArray *seeds_propose(Arena *arena, Recorder *recorder);

/* Appends a call of the seed that stores this key and this value, if that is allowed. */
bool seed_append(const Seed *seed, const Recorder *recorder, Script *script, Number key,
                 Number value);
