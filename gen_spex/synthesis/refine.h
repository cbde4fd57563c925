/* Learns from a script on which the code did not answer as a guess says. */
#pragma once

#include "gen_spex/synthesis/guess.h"

/* The operation whose program is wrong and could not be mended. */
typedef struct {
    const Operation *op;
    bool results_only; /* the state is as the guess says; it is what this answers that is not */
} Misfit;

/* `mistake` ends with the first call that differs. Finds the call at which the guess first went
 * wrong, and fits its operation again with that call among the samples. If no program explains it,
 * returns false, sets *misfit and leaves the programs as they were. */
bool refine_guess(Guess *guess, const Recording *mistake, Misfit *misfit);

/* Another mistake, with calls taken out and arguments made small as far as `calls` calls of the
 * code allow. */
Recording *refine_shrink(const Guess *guess, const Recording *mistake, size_t calls);
/* "after add(1), size() gives 2, and the model 1", in the guess's arena. */
const char *refine_mistake_in_words(const Guess *guess, const Recording *mistake);
