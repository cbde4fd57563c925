/* The language's operators, on numbers. */
#pragma once

#include "ops/lang/expr.h"

/* An arithmetic or bit operator, or a comparison. Sets *overflow where 128 bits are not enough, and
 * then gives the low ones. */
Number fold_binary(ExprKind kind, Number x, Number y, bool *overflow);

/* The value of an expression that mentions no variable. `overflow` may be NULL. */
Number fold_constant(const Expr *expr, bool *overflow);
