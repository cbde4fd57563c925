/* Looks for a script on which the code does not answer as a guess says. Each function returns a
 * recording that ends with the first call that differs, or NULL if it found none. These tests come
 * on top of the audit, and are aimed at code that is nearly the model, but not quite. */
#pragma once

#include "gen_spex/synthesis/scripts.h"

/* Random walks. */
Recording *refute_by_walks(const Guess *guess, WalkStyle style);
/* Stores a key and asks for those that are easily taken for it: keys that differ from it in one
 * bit, in one letter, or in case. */
Recording *refute_by_neighbours(const Guess *guess, unsigned effort);
/* Fills the object far beyond the audit's sizes, to find a capacity, a count that saturates or
 * wraps, or a summary that begins to answer for keys that it was never given. Sets *reached to the
 * number of calls in the longest fill. */
Recording *refute_by_filling(const Guess *guess, unsigned effort, size_t *reached);
/* Runs this script. */
Recording *refute_by_script(const Guess *guess, const Script *script);

/* Random walks of `operations` alone. */
Recording *refute_by_walks_of(const Guess *guess, const GPtrArray *operations);

/* Stores `count` keys, and returns the share of lookups of those that answer as the guess says; or
 * 1 if there are none to make. */
double refute_share_kept(const Guess *guess, size_t count);
/* The share of short random walks on which the code does answer as the guess says. */
double refute_share_explained(const Guess *guess);
