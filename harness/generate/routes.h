/* Takes the state to a boundary of the model in steps of random sizes. Code that rounds, or keeps
 * its sums in another form, agrees with its model at the boundary by some routes and not by others.
 */
#pragma once

#include "harness/generate/script_builder.h"

typedef enum {
    BOUNDARY_COMPARISON, /* `left` meets `right` */
    BOUNDARY_DIVISION,   /* it meets a multiple of `right` */
    BOUNDARY_WRAP,       /* it is unsigned, and meets the greatest value of its type */
} BoundaryKind;

/* Both sides mention only the state and the arguments of `op`. */
typedef struct {
    const Operation *op;
    const Expr *left, *right;
    BoundaryKind kind;
} Boundary;

/* Of Boundary: those of the numbers in the model's state. Those of sizes alone
 * are left out, since every route to a size is a fill. Lives in `arena`. */
GArray *routes_boundaries(Arena *arena, const Description *description);

/* Adds calls that end on the boundary or next to it, and then the call that tests it. Returns
 * whether it got there. */
bool routes_take(ScriptBuilder *builder, const Boundary *boundary);
