/* Turns an atomic Z3 formula into predicates as a person would write them: infix wherever the
 * language can say the same, and SMT-LIB for the rest. They are for printing; infix_read reads them
 * back. */
#pragma once

#include "ops/lang/expr.h"
#include "ops/read/servois/term_walk.h"

/* Adds to `predicates` (Expr *, in `arena`) `atom` or its negation, and after an inequality the
 * equalities on each side of its boundary. Nothing if it is too long, or says nothing. */
void atom_predicates(Smt *smt, Arena *arena, Z3_ast atom, GPtrArray *predicates);
