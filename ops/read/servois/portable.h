/* Rewrites a formula so that solvers other than Z3 can read it. */
#pragma once

#include "ops/read/servois/term_walk.h"

/* An equal formula, `pointwise`, with no union, intersection or difference of arrays, and no
 * constant array of anything but a literal. A quantifier says of each element what those did. */
Z3_ast portable_formula(Smt *smt, Z3_ast formula);
