/* Translates the state and the methods of a Servois file into Z3 terms. */
#pragma once

#include "ops/read/servois/preamble.h"
#include "ops/read/servois/relational.h"

typedef struct {
    Smt *smt;
    Arena *arena;
    const Description *description;
    const Signature *signature;
    GPtrArray *state, *other; /* of Z3_ast: a constant for each field, in two states */
    const ScopeEntry *scope;  /* the names of `state` */
    Z3_ast precondition;      /* with the preamble's axioms */
    Z3_ast postcondition;
    Z3_ast states_equal; /* of `state` and `other` */
} Semantics;

/* Checks the sorts of all but the methods. Lives in `arena`. */
const Semantics *semantics_new(Smt *smt, Arena *arena, const Description *description,
                               GError **error);

/* One call. What `ensures` determines is a term over the state before it and the arguments; what it
 * leaves open is a choice. */
typedef struct {
    Z3_ast allowed;
    GPtrArray *state;   /* of Z3_ast: the fields after it */
    GPtrArray *fields;  /* of Z3_ast: the arguments, then the results */
    GPtrArray *choices; /* of Z3_ast: new constants */
    Z3_ast ensured;     /* that the choices make an outcome */
} MethodTransition;

/* A call of `op` from semantics->state, whose arguments are constants named `call`.NAME. NULL if
 * the method has a mistake. */
MethodTransition *transition_new(const Semantics *semantics, const Operation *op, char call,
                                 GError **error);
/* The same call from the state after `first`, with choices of its own. */
MethodTransition *transition_after(const Semantics *semantics, const MethodTransition *step,
                                   const MethodTransition *first);
/* That if it is allowed, its choices make an outcome. */
Z3_ast transition_valid(Smt *smt, const MethodTransition *step);
