/* The domain formula of a pair: all its executions, in both orders. */
#pragma once

#include "ops/lang/condition.h"
#include "ops/smt/encode.h"

typedef struct {
    Smt *smt;
    Arena *arena;
    const Description *description;
    const Operation *a, *b;
    /* These hold the domain: every execution is one of its models. Reading `start` adds to it. */
    Theory *theory;
    Z3_solver solver;
    Symbolic *start;
    /* A variable for each field, laid out as for conditions. They are named by slot, so pair
     * formulas of one context share those that are of one sort. */
    Z3_ast frame[PAIR_SLOTS_MAX];
    Z3_ast b_first;
    /* Each other's negation. Every execution that does not commute has a model of `conflicts`; it
     * may have one of `commutes` too (see symbolic_equal). */
    Z3_ast commutes, conflicts;
} PairFormula;

/* From any state of which the facts and the invariant hold. Lives in `arena`. */
PairFormula *pair_formula_new(Smt *smt, Arena *arena, const Description *description,
                              const Facts *facts, const Operation *a, const Operation *b);
/* From `start`, which is a state of `theory`. */
PairFormula *pair_formula_from(Theory *theory, const Description *description, Symbolic *start,
                               const Operation *a, const Operation *b);

/* Any state of which the facts and the invariant hold. */
Symbolic *symbolic_reachable(Theory *theory, const Description *description, const Facts *facts);

/* Leaves only the executions in which a came first. */
void pair_formula_keep_order(PairFormula *pair);

/* A condition, of any view, as a formula over this pair's executions. */
Z3_ast pair_formula_encode(PairFormula *pair, const Expr *condition);
