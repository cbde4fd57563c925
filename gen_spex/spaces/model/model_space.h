/* The space of a pair of operations that have a model: Z3 searches their executions. */
#pragma once

#include "gen_spex/spaces/inference.h"
#include "gen_spex/spaces/query_encoding.h"
#include "ops/run/candidate_calls.h"

typedef struct {
    Space space;
    QueryEncoding encoding;
    GPtrArray *visible; /* of Z3_ast: the constants that the view sees */
    const Inference *inference;
    PairFormula *pair;
    Walk walk;
    const Expr *exprs[PREDICATES_MAX];
    const Expr *condition; /* the last whole one that was added, or NULL */
    size_t failed_builds;
    Bits probed[2]; /* the literals, false and true, of which a look-alike has been built */
} ModelSpace;

typedef struct {
    Sample sample;
    Number frame[PAIR_SLOTS_MAX];
    const State *start; /* or NULL, and then only `model` says what it is like */
    Z3_model model;
} ModelSample;

/* Lives in `arena`, and keeps to the deadline that `smt` has now. */
Space *model_space_new(Smt *smt, Arena *arena, const Inference *inference, const Operation *a,
                       const Operation *b);

/* Once `pair` has its condition, and the deadline is lifted: notes what the proof took for granted.
 */
void model_space_note_unproved(const Space *space, Pair *pair);
