/* Fits the program of one operation to its samples. */
#pragma once

#include "gen_spex/synthesis/guess.h"

/* Sets the operation's program to the cheapest that gives its results, its effect, or both. If
 * there is none, returns false and leaves the program as it was. */
bool fit_program(Guess *guess, const Operation *op, bool results, bool effect);
