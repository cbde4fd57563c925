/* Writes the calls that show what state the code is in, from the programs guessed so far. */
#pragma once

#include "gen_spex/synthesis/guess.h"

/* The operations whose answers depend on the state, by what else they do. Of Operation *. */
typedef struct {
    const Guess *guess;
    GPtrArray *readers, *takers, *storers;
    GPtrArray *unfinished; /* whose effect is not known, so that they can only come last */
} Observers;

/* All but `except`, which may be NULL. Lives in `arena`. */
Observers observers_of(Arena *arena, const Guess *guess, const Operation *except);
bool observers_are_none(const Observers *observers);

/* Appends calls that ask about the arguments of the last calls of `script` and about the elements
 * of `near`, a state that differs little from the one that the script leaves. Unless it is to be
 * `thorough`, it uses a few of the observers, at random. */
void inspect_append(const Observers *observers, Script *script, const State *near, bool thorough);
