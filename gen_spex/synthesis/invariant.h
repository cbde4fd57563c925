/* Finds an invariant for an inferred model, without which the proofs would range over states that
 * cannot occur. */
#pragma once

#include "gen_spex/synthesis/guess.h"
#include "gen_spex/synthesis/inferred_model.h"

/* Sets the invariant of `model`, the text of `guess`, to what the solver proves of a few usual
 * ones. Each still holds of a collection when elements are taken out of it. */
void invariant_add(const Guess *guess, json_t *model, double seconds);
