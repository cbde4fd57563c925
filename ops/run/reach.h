/* Finds the calls that build a state. */
#pragma once

#include "ops/run/candidate_calls.h"

/* A script that comes as near to `target` as the search can. `reached` starts as the initial state
 * and ends as the one that the script builds. */
Script *reach_state(const Walk *walk, const State *target, State *reached);
