/* The arithmetic and the comparisons of the model language, as Z3 terms. */
#pragma once

#include "ops/lang/expr.h"
#include "ops/smt/smt.h"

/* What fold_binary computes, for operands of this sort. */
Z3_ast smt_binary(Smt *smt, ExprKind kind, Sort sort, Z3_ast x, Z3_ast y);

/* What number_wrap computes. */
Z3_ast smt_wrap(Smt *smt, Z3_ast x, Number least, unsigned bits);

/* That `term` is a value that an argument of this type may have. */
Z3_ast smt_admits(Smt *smt, const Type *type, Z3_ast term);
/* The size of the run of bytes that `term` stands for. */
Z3_ast smt_length(Smt *smt, Z3_ast term);
/* The size of a field of a pair formula is a constant of its own, so that projection keeps it
 * whole. This is the axiom that ties the two. */
Z3_ast smt_length_axiom(Smt *smt, Z3_ast field);
