/* Tries to refute a condition by running the code. This stands in for the proof that a model would
 * allow. */
#pragma once

#include "gen_spex/spaces/tested/tested_rows.h"

/* Whether a conflict that is known already satisfies `condition`. */
bool refute_is_known(const TestedSpace *space, const Expr *condition);

/* Whether a conflict satisfies `condition`, which is `formula` over the space's predicates: a known
 * one, one in the region of a clause, one near the executions that it admits, or one of fresh
 * scripts. Only such conflicts are recorded, so the seed has no effect on a condition that stands.
 */
bool refute(TestedSpace *space, const Expr *condition, const Formula *formula);

/* Records executions near each cell, for the sake of cells that chance does not meet. */
void refute_widen(TestedSpace *space);

/* Where even the simplest conflict of a cell has large arguments, follows it down to small ones. */
void refute_descend(TestedSpace *space);

/* Adds executions over the numbers that a user's condition mentions. */
void refute_constants(TestedSpace *space, const Expr *condition);
