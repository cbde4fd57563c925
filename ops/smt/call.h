/* One call of an operation, from any state of which the facts and the invariant hold. */
#pragma once

#include "ops/smt/pair.h"

typedef struct {
    Theory *theory; /* says that the call is allowed */
    const Operation *op;
    Symbolic *before, *after;
    Z3_ast values[FIELDS_MAX];
} SymbolicCall;

/* Its parts live in `arena`. */
SymbolicCall symbolic_call_new(Smt *smt, Arena *arena, const Description *description,
                               const Facts *facts, const Operation *op);
