/* What a model's text says about the values and sizes that are worth trying. */
#pragma once

#include "ops/lang/description.h"

typedef struct {
    GArray *edges;      /* of Number: the model's constants, their neighbours, and types' limits */
    GArray *limits;     /* of Number: just the least and greatest values of the arguments' types */
    GArray *capacities; /* of Number: the constants with which the model compares its state */
    /* For each operation, the tests in its model (Expr *) that depend on its arguments and can be
     * evaluated before the call. */
    GPtrArray **branches;
} BoundaryValues;

/* Lives in `arena`. */
const BoundaryValues *boundary_values_gather(Arena *arena, const Description *description);
