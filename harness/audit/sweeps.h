/* The parts of the audit that need no look inside the code. They give the guided search its first
 * scripts, and are all that a prebuilt library gets. */
#pragma once

#include "harness/audit/script_queue.h"

/* Every short script over the values 1 and 2. */
void sweeps_try_short(ScriptQueue *queue);

/* Each of the generator's edges, from the one at `first` on, goes through each argument of each
 * operation, twice if it writes, and is asked for. */
void sweeps_try_edges(ScriptQueue *queue, guint first);

void sweeps_try_walks(ScriptQueue *queue);

/* Each boundary of the model, by many routes. */
void sweeps_try_routes(ScriptQueue *queue);

/* Many small tables of random keys, in which some collide, or wrap around, by chance. */
void sweeps_try_random_sets(ScriptQueue *queue);

/* Fills past each of the `thresholds` (Number), half drains and refills. Where hardly any are
 * known, the usual ones stand in. */
void sweeps_try_growth(ScriptQueue *queue, const GArray *thresholds);

/* Long strings, long scripts and large states, for this round of the effort. */
void sweeps_try_long(ScriptQueue *queue, size_t round);

/* Objects that disturb each other are no finding, since a library may be meant to have only one. */
bool sweeps_objects_are_independent(ScriptQueue *queue);
