/* A solver, the axioms in it, and questions put to it. */
#pragma once

#include "ops/smt/smt.h"

typedef struct {
    Smt *smt;
    Arena *arena;
    Z3_solver solver;
    GPtrArray *axioms;   /* of Z3_ast */
    GHashTable *handles; /* for each formula asked about, a constant that implies it */
    unsigned depth;      /* how many instances of quantifiers led to what is being encoded now */
} Theory;

/* Lives in `arena`. */
Theory *theory_new(Smt *smt, Arena *arena);
void theory_assume(Theory *theory, Z3_ast axiom);
/* Each check gives up after this many of Z3's steps; unlike a deadline, that is repeatable. */
void theory_limit(Theory *theory, unsigned steps);

/* Before any check: sets Z3 up for small formulas of linear arithmetic, on which it is then about a
 * third quicker. Other formulas get right answers still, but more often none. */
void theory_expect_linear(Theory *theory);

/* Whether the axioms and all of `formulas` (Z3_ast) can hold together. */
Z3_lbool theory_check(Theory *theory, const GPtrArray *formulas);
Z3_lbool theory_check_one(Theory *theory, Z3_ast formula);

/* Straight after a check of `formulas` that answered Z3_L_TRUE: a model of them in which the
 * integers among `terms` (Z3_ast) are small. It lives in the arena. */
Z3_model theory_small_model(Theory *theory, const GPtrArray *formulas, const GPtrArray *terms);
/* The check and the small model in one, which saves reading a model that is not small. */
Z3_lbool theory_solve_small(Theory *theory, const GPtrArray *formulas, const GPtrArray *terms,
                            Z3_model *model);
