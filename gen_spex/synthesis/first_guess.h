/* Makes the first programs of a guess, from single calls on small states that its seed builds. */
#pragma once

#include "gen_spex/synthesis/guess.h"

/* Fits what each operation answers. This is quick, and shows whether the seed is worth more. */
void first_guess_results(Guess *guess);
/* Then fits what each does to the state, as the answers of later calls show it. Stops if that fails
 * for the seed, or with `needs_all` for any. */
void first_guess_effects(Guess *guess, bool needs_all);
/* Tries again those whose effect was not found, once counterexamples have mended the programs that
 * judged it. Returns whether any was found now. */
bool first_guess_again(Guess *guess);
