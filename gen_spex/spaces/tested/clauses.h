/* Keeps formulas that merely fit the samples out of a condition. A condition is a choice of
 * clauses, and each has to earn its place on executions that played no part in making it. */
#pragma once

#include "gen_spex/spaces/tested/tested_rows.h"

/* Drops the clauses that no trial could vouch for, and the least useful ones of a long condition.
 * Returns why, or NULL if it is unchanged. */
const char *clauses_prune(TestedSpace *space, Formula *condition);

/* Records conflicts near the known ones but with other arguments, of every magnitude, so that
 * fewer clauses fit by chance in the first place. */
void clauses_spread_conflicts(TestedSpace *space);

/* Whether each clause survives fresh executions from its whole region. Conflicts are recorded. */
bool clauses_survive(TestedSpace *space, const Formula *condition);

/* Whether it is all flags, equalities and constants in results, which are too few to be fitted. */
bool clauses_are_plain(const TestedSpace *space, const Formula *condition);

/* Those of `ops` (Operation *) that show the order of some calls which `condition` admits. */
GPtrArray *clauses_shown_by(TestedSpace *space, const Formula *condition, const GPtrArray *ops);
