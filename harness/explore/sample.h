/* Tries random executions beyond the short scripts of graph.h: other values, longer scripts, and
 * states at a capacity. */
#pragma once

#include "harness/explore/observations.h"

/* Tries random ones, and several just below, at and above each capacity. `favourites`, if given,
 * are Numbers that the calls are often to have for arguments. */
void sample_executions(Observations *observed, GRand *random, const GArray *favourites);
