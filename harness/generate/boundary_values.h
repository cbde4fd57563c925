/* The values and sizes that are most worth trying, since code tends to change its ways at them. */
#pragma once

#include "ops/lang/description.h"

typedef struct {
    GArray *edges;      /* of Number: constants, their neighbours, and types' limits */
    GArray *limits;     /* of Number: just the least and greatest values of the arguments' types */
    GArray *constants;  /* of Number: those given to boundary_values_add_constant */
    GArray *capacities; /* of Number: the constants with which the model compares its state */
    /* For each operation, the tests in its model (Expr *) that depend on its arguments and can be
     * evaluated before the call. */
    GPtrArray **branches;
} BoundaryValues;

/* From the types of the arguments alone, and from the model as well. These live in `arena`. */
BoundaryValues *boundary_values_of_types(Arena *arena, const Description *description);
BoundaryValues *boundary_values_of_model(Arena *arena, const Description *description);

/* For a constant that was found in the C, in a `requires` or in a result. */
void boundary_values_add_constant(BoundaryValues *boundaries, Number value);
