/* Ranges, and the other methods that take the keys of a set or a map in order. All are said by
 * *ranks*: the rank of an integer is how many keys lie below it. The ranks of the keys that are
 * read fix how many there are in each gap between them, and no method can tell more. */
#pragma once

#include "ops/smt/collection.h"

/* Whether the variable needs ranks from the start. */
bool ranks_needed(const Variable *variable);
/* Gives a new point of an unknown base its rank. */
void ranks_add_point(Base *base, KeyPoint point);

Z3_ast ranks_of(const Version *version, Z3_ast limit);
/* ceiling, floor or first_absent. */
Z3_ast ranks_neighbour(const Version *version, ExprKind method, Z3_ast from);
/* add_range, remove_range or count_range. */
Z3_ast ranks_apply_range(Version *version, Z3_ast guard, ExprKind method, Z3_ast low, Z3_ast high);

/* Adds keys to `store`, which holds those that were read, until each has its rank in `model`. */
void ranks_fill(const Base *base, Z3_model model, Store *store);
