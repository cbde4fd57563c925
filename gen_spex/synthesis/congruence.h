/* Tests that a model which covers only some operations is enough for the pairs of those: that no
 * other operation can tell apart two objects which the model takes to be in the same state. */
#pragma once

#include "gen_spex/synthesis/guess.h"

/* NULL if none can. Otherwise the name of one that does, or of the description's `equal`.
 * `described` is the guess as a description, whose states are compared as the proofs compare them.
 */
const char *congruence_find_breaker(const Guess *guess, const Description *described);
