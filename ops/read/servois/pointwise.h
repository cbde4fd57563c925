/* Rewrites a formula about whole arrays into one about single elements, as conditions are. */
#pragma once

#include "ops/read/servois/term_walk.h"

/* An equal term, in which what is read is never a store, an `ite` or a set operation, and two
 * arrays that were made from one are compared only where they were written. */
Z3_ast pointwise(Smt *smt, Z3_ast term);
