/* Whether two conditions of a Servois file's pair differ on some execution. */
#pragma once

#include "tools/diff/condition_compare.h"

/* condition_compare, for `old`, a pair of the result `before`. Both results are of Servois files,
 * and the new one has passed infer_validate. Fails if either condition cannot be said of the new
 * file.
 */
bool servois_compare(Smt *smt, Arena *arena, const Result *before, const Pair *old,
                     const Result *result, const Pair *pair, ConditionDifference *difference,
                     GError **error);
