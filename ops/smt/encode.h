/* The meaning of expressions and models, as Z3 terms. */
#pragma once

#include "ops/smt/symbolic.h"

/* A theory that is set up for the arithmetic of this description's models. */
Theory *encode_theory(Smt *smt, Arena *arena, const Description *description);

/* The value of a checked expression that changes nothing and has no quantifier. `frame` has a term
 * for each slot that it mentions. `state` may be NULL if it mentions none. */
Z3_ast encode_expr(Smt *smt, const Expr *expr, Symbolic *state, const Z3_ast *frame);

/* A test of the state alone. Only its values that `polarity` names can be relied on. */
Z3_ast encode_invariant(Smt *smt, const Expr *invariant, Symbolic *state, Polarity polarity);

/* Runs the model of `op` on `state`, where `guard` holds. `values` holds a term for each argument
 * and receives one for each result. Returns the formula that says that the call is allowed. */
Z3_ast encode_call(Smt *smt, const Operation *op, Symbolic *state, Z3_ast guard, Z3_ast *values);

/* Puts a new constant in `values` for each argument of `op`, assumed to be of its type. */
void encode_arguments(Theory *theory, const Operation *op, Z3_ast *values);
