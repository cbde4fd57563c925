/* Answers the learner's queries from the executions that exploring has found, and seeks more where
 * an answer is in doubt. */
#pragma once

#include "gen_spex/spaces/tested/tested_rows.h"

/* Has the observations as they are now. Lives in `arena`. */
TestedSpace *tested_space_new(Arena *arena, Observations *observed, PairHistory *history,
                              guint64 seed);

/* Whether no conflict satisfies `formula`, which reads as `text`: not among the executions that are
 * known, nor near those that it admits, nor in fresh scripts. Those found are recorded. */
bool tested_space_upholds(TestedSpace *space, const char *text, const Formula *formula);

/* Whether `formula` rejects some execution that commutes as far as any probe shows. */
bool tested_space_rejects_any(TestedSpace *space, const Formula *formula);
