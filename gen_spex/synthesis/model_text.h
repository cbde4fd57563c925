/* Writes a guess in the model language, as a person would. */
#pragma once

#include "gen_spex/synthesis/guess.h"
#include "gen_spex/synthesis/inferred_model.h"

/* The inferred model, with no invariant. */
json_t *model_text_of(const Guess *guess);

/* The name that `model` or its description has for a limit, or else its digits. In `arena`. */
const char *model_text_number(Arena *arena, const json_t *model, const Description *bare,
                              Number number);
