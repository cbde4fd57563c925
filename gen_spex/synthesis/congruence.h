/* Tests that a model which covers only some operations is enough for the pairs of those: that no
 * other operation can tell apart two objects which the model takes to be in the same state. */
#pragma once

#include "gen_spex/synthesis/guess.h"

/* Sets `tells_apart` of each operation that can, and returns how many those are. All count if it is
 * the description's `equal` that can. `described` is the guess as a description, whose states are
 * compared as the proofs compare them. */
size_t congruence_count_breakers(Guess *guess, const Description *described);
