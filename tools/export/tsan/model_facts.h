/* What a ThreadSanitizer shim may assume of the calls that it sees, as the model proves it. */
#pragma once

#include "gen_spex/result/result.h"
#include "ops/smt/pair.h"

/* Z3 gives up by steps and not by the clock, so that a result always gives the same shim. */
enum { SHIM_SOLVER_STEPS_MAX = 2000000 };

/* A result, and what was proved of its model if it has one. */
typedef struct {
    const Result *result;
    Smt *smt;
    Facts facts;
} ModelFacts;

/* Fails if the model's invariant does not hold. */
bool model_facts_init(ModelFacts *known, Smt *smt, const Result *result, GError **error);

/* Whether the model proves that the field `output` is 0 whenever `op` returns the bool `ret`. */
bool model_facts_output_is_zero(const ModelFacts *known, const Operation *op, size_t output,
                                bool ret);
