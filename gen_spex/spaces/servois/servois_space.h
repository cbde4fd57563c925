/* The executions of a pair of a Servois file's methods. There is no code, so the model answers. */
#pragma once

#include "gen_spex/spaces/inference.h"
#include "gen_spex/spaces/query_encoding.h"
#include "ops/read/servois/decide.h"
#include "ops/read/servois/executions.h"

typedef struct {
    Space space;
    /* Where `ensures` leaves choices, `commutes` also holds of some conflicts. It is strengthened
     * each time that one is met. */
    QueryEncoding encoding;
    const Executions *executions;
    const ScopeEntry *scope;
    Decider *decider;
    GPtrArray *cached_models; /* the executions that `exists` has found */
    /* Of Z3_ast: what fixes an execution but for its choices, and what the view sees of that. */
    GPtrArray *fixed, *seen;
} ServoisSpace;

typedef struct {
    Sample sample;
    Z3_model model;
} ServoisSample;

/* Of a description that servois_validate has passed. Lives in `arena`, and keeps to the deadline
 * that `smt` has now. */
Space *servois_space_new(Smt *smt, Arena *arena, const Inference *inference, const Operation *a,
                         const Operation *b);

/* For a file of which the solver could not prove that every call has an outcome: marks the pair
 * partial, and says why, if its proof rests on that. */
void servois_space_note_unproved(const Space *space, Pair *pair);
