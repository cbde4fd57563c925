/* Finds later calls that tell two states apart. */
#pragma once

#include "ops/run/candidate_calls.h"

/* A script whose last call gives different results in the two states, or is allowed in just one.
 * NULL if none was found. `hints` are tried beside the values in which the states differ. */
Script *suffix_find(const Walk *walk, const State *one, const State *other, const Hints *hints);
