/* Finds the pairs whose order a function that shows the layout would give away, although the
 * inferred model says that they commute. */
#pragma once

#include "gen_spex/synthesis/guess.h"
#include "gen_spex/synthesis/inferred_model.h"

/* {A: {B: [SENTENCE]}}, for the names of two operations that the guess covers, in their order. */
json_t *layout_notes_of(const Guess *guess);
