/* Says what a formula says of arrays one element at a time, which is how a condition would. */
#pragma once

#include "ops/read/servois/walk.h"

/* An equal term, in which what is read is never a store, an `ite` or a set operation, and two
 * arrays that were made from one are compared only where they were written. */
Z3_ast pointwise(Smt *smt, Z3_ast term);
