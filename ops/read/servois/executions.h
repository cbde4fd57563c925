/* Encodes for the solver two calls of a Servois file's methods, made in both orders. */
#pragma once

#include "ops/lang/condition.h"
#include "ops/read/servois/semantics.h"

typedef struct {
    Smt *smt;
    Arena *arena;
    const Semantics *semantics;
    const Operation *a, *b;
    View view;
    const MethodTransition *steps[2][2]; /* [whether b goes first][whether it is the call of b] */
    Z3_ast b_first;
    Z3_ast frame[PAIR_SLOTS_MAX]; /* a constant for each field, laid out as for conditions */

    /* Lists of Z3_ast. */
    GPtrArray *given;   /* the arguments, the state and the preamble's constants */
    GPtrArray *visible; /* the fields of the calls that the view sees, then the rest that it sees */
    GPtrArray *choices; /* those of the four steps that matter, the first calls' first */
    GPtrArray *other_choices; /* a second constant for each choice */

    Z3_ast domain;   /* its models are the executions */
    Z3_ast valid;    /* that the choices make outcomes */
    Z3_ast agree;    /* that with them, both orders are allowed and come to the same */
    Z3_ast conflict; /* that the other_choices make outcomes that do not */
} Executions;

/* Lives in `arena`. NULL if the file has a mistake. */
Executions *executions_new(Smt *smt, Arena *arena, const Description *description,
                           const Operation *a, const Operation *b, View view, GError **error);

/* Keeps only the executions in which a goes first. */
void executions_keep_order(Executions *self);

/* `term`, with the other_choices for the choices. */
Z3_ast executions_with_other_choices(const Executions *executions, Z3_ast term);
/* The postcondition, said of the state after a and then b. */
Z3_ast executions_postcondition(const Executions *executions);

/* The names that a condition may use: the state, a.NAME and b.NAME, and Servois2's m1_METHOD_NAME
 * and m2_METHOD_NAME. */
const ScopeEntry *executions_scope(const Executions *executions);
/* The same for a condition of the operations `a` and `b` of another version of the file. Calls are
 * matched by their operations, their fields by role and position, and the state by name, or by
 * position if it was only renamed. */
const ScopeEntry *executions_scope_of(const Executions *executions, const Description *version,
                                      const Operation *a, const Operation *b);
