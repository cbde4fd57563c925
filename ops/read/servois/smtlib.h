/* Prints a Z3 term as SMT-LIB. */
#pragma once

#include "ops/read/servois/term_walk.h"

/* On one line, in the standard's spelling, with sets as arrays. NULL if that is longer than `limit`
 * bytes. For g_free. */
char *smtlib_text(Smt *smt, Z3_ast term, size_t limit);
