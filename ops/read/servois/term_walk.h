/* Helpers that inspect Z3 terms and substitute into them. */
#pragma once

#include "ops/smt/project.h"

typedef struct _Z3_ast Ast; /* what a Z3_ast points to, for LIST_FOR_EACH */

Z3_sort term_sort(Smt *smt, Z3_ast term);
Z3_sort_kind term_sort_kind(Smt *smt, Z3_ast term);
/* Of an application. */
Z3_func_decl term_function(Smt *smt, Z3_ast term);
const char *function_name(Smt *smt, Z3_func_decl function);
bool term_is_constant(Smt *smt, Z3_ast term);

/* Each distinct subterm (Z3_ast) once, operands first. Under a quantifier only if `everywhere`. */
GPtrArray *term_parts(Smt *smt, Z3_ast term, bool everywhere);
bool term_mentions(Smt *smt, Z3_ast term, Z3_ast part);
/* Whether all its constants are among `constants` (Z3_ast). */
bool term_is_over(Smt *smt, Z3_ast term, const GPtrArray *constants);

/* Puts each of `to` for the one of `from` that has its index, all at once. */
Z3_ast term_substitute(Smt *smt, Z3_ast term, const GPtrArray *from, const GPtrArray *to);
Z3_ast term_replace(Smt *smt, Z3_ast term, Z3_ast from, Z3_ast to);
/* The conjunction of `formulas` (Z3_ast). */
Z3_ast term_all(Smt *smt, const GPtrArray *formulas);
/* That each of `terms` has the value that it has in `model`. */
Z3_ast term_pin(Smt *smt, Z3_model model, const GPtrArray *terms);
