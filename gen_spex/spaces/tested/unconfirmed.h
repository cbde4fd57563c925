/* Decides whether to believe calls that were only seen to commute. Where the condition rejects
 * them, either the condition is too strict, or their look-alike, which does not commute, has not
 * been found. Believing them wrongly would put an accident into the condition. */
#pragma once

#include "gen_spex/spaces/tested/tested_rows.h"

/* Some Observation * with conflicts, in the cells nearest to the row's. Sets *mixed if one is in
 * that very cell. */
GPtrArray *unconfirmed_neighbours(TestedSpace *space, size_t row, bool *mixed);

/* Seeks the row's look-alike, and returns whether it has one. */
bool unconfirmed_search(TestedSpace *space, size_t row);

/* Adds predicates that tell the row from the conflicts in `cube`, if there are plausible ones. */
bool unconfirmed_explain(TestedSpace *space, size_t row, const Cube *cube, bool needed);

/* Searches, unless the row is to be doubted at once: because its look-alike may lie beyond the
 * longest fill, or because several simpler rows of its group have all had one. It is also
 * doubted if it is far from simple and no predicate tells it from the conflicts around it. */
void unconfirmed_examine(TestedSpace *space, size_t row);
