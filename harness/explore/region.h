/* Draws fresh executions from all over the region of one clause of a condition: with arguments of
 * every magnitude, awkward strings, and setups that suit them. */
#pragma once

#include "harness/explore/observations.h"

typedef struct {
    Observations *observed;
    const Expr *on_arguments; /* the part of the clause that mentions no result */
    const GArray *landmarks;  /* of Number: the constants of the clause, and their neighbours */
    /* These three are of Observation *, the simplest first. */
    const GPtrArray *inside;    /* those that satisfy the clause; not empty */
    const GPtrArray *conflicts; /* those that nearly do, and do not commute */
    const GPtrArray *bordering; /* and of those, some for which region_borders_on holds */
    GRand *random;
} ClauseRegion;

/* Replaces the setup and the calls of `execution`. Their arguments are within the region; whether
 * the results will be is not known until they have been run. */
void region_draw(const ClauseRegion *region, Execution *execution);

/* Whether the generator allows `call`, which is execution->a or ->b and is brought within its
 * types, and the arguments of the two are then within the region. */
bool region_admits(const ClauseRegion *region, const Execution *execution, Call *call);

/* Whether a step of 1 in an argument takes the calls of `execution` into the region. */
bool region_borders_on(const ClauseRegion *region, const Execution *execution);

/* Tries such executions for about `calls` calls, or until a target has a few hits. */
void region_search(const ClauseRegion *region, guint64 calls);
