/* Searches for executions that do not commute, by changing ones that have been found. */
#pragma once

#include "harness/explore/observations.h"

/* Seeks a conflict that looks like `observation`, which commutes, for the allowance of
 * `usual_calls`. `neighbours` holds Observation * with conflicts that are thought to be like it.
 * Returns whether it has one now. */
bool mutate_look_alike(Observations *observed, Observation *observation,
                       const GPtrArray *neighbours, guint64 usual_calls);

/* Puts the values that the view sees of `wanted` in the place of those of `donor`. */
void mutate_translate(const Observations *observed, const Execution *donor, const Execution *wanted,
                      Script *setup);

/* Tries the calls of `observation` after the setups of the conflicts of `neighbours`. */
void mutate_transplant(Observations *observed, const Observation *observation,
                       const GPtrArray *neighbours);

/* Seeks conflicts that meet observed->target, starting from each of `groups` in turn. A group is
 * a GPtrArray of Observation *, the simplest first. */
void mutate_conflicts(Observations *observed, const GPtrArray *groups, guint64 calls);
