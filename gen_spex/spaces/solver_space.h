/* What the spaces that rest on a solver have in common. */
#pragma once

#include "gen_spex/infer/space.h"
#include "ops/smt/theory.h"

/* The formulas that a query is made of. */
typedef struct {
    Smt *smt;
    Z3_ast commutes, conflicts;
    Z3_ast look_alikes; /* over what the view sees: where a conflict is known to look the same */
    Z3_ast predicates[PREDICATES_MAX];
} Meanings;

/* The formulas (Z3_ast) that together say `query`. */
GPtrArray *meanings_of_query(const Meanings *meanings, const Query *query);

typedef struct {
    Space space;
    Theory *theory; /* its models are the executions */
    Meanings meanings;
    GPtrArray *visible; /* of Z3_ast: the constants that the view sees */
} SolverSpace;

Search search_of(Z3_lbool answer);

/* SpaceClass.exists */
Search solver_space_exists(Space *space, const Query *query, Bits *cell);

/* `model` is of a conflict. Adds to `look_alikes` what it shows of the visible constants, and as
 * much more as has a conflict for the same reason. */
void solver_space_add_look_alike(SolverSpace *space, Z3_model model);
