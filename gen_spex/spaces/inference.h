/* Learns and proves conditions for a description that has a model. */
#pragma once

#include "gen_spex/infer/space.h"
#include "harness/audit/oracle.h"
#include "ops/smt/pair.h"

typedef struct {
    const Description *description;
    Facts facts; /* from infer_validate */
    View view;
    double timeout;     /* seconds for each pair, and for validating */
    CodeOracle *oracle; /* the oracle; NULL where the model answers */
    /* Only executions in which a came first count, so a condition says when a moves right of b. */
    bool movers;
} Inference;

/* Proves the invariant and that every operation can be called, and sets inference->facts. Once for
 * each description, before any pair; it does not use the oracle. */
bool infer_validate(Smt *smt, Inference *inference, GError **error);

/* The executions of operations a and b, in `arena`. Starts the timeout, as the deadline of `smt`.
 */
Space *infer_space(Smt *smt, Arena *arena, const Inference *inference, size_t a, size_t b);

/* Once `pair` has its precision: lifts the deadline, and notes what infer_validate could not prove.
 */
void infer_note_unproved(const Inference *inference, const Space *space, Pair *pair);

/* The condition of operations a <= b, or of any two for movers. NULL on a finding. Running out of
 * time is no error: it gives a sound partial pair. Z3 can be slow to stop, so the caller should be
 * ready to kill it. */
Pair *infer_pair(Smt *smt, const Inference *inference, size_t a, size_t b, GError **error);
