/* Which classes of operator occur in an expression, for choosing how to reason about it. */
#pragma once

#include "ops/lang/expr.h"

typedef struct {
    bool computes; /* arithmetic, order, or a size, count or end of a collection */
    bool product, choice;
    bool division; /* casts and bit operators included */
} OperatorUse;

OperatorUse operator_use(const Expr *expr);
/* An ExprVisitor: adds the operator at the top of `expr` to `data`, an OperatorUse. */
void operator_use_add(void *data, const Expr *expr);
