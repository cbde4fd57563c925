/* Gen-SPEX as the paper runs it: every number compared with every other, and no proof. */
#pragma once

#include "ops/smt/pair.h"
#include "tools/bench/count_table.h"

typedef struct {
    size_t cells;
    Spread questions;
    size_t unsound; /* runs whose condition holds of an execution that does not commute */
    size_t wrong;   /* those, and runs whose condition rejects a cell that always commutes */
} AllPairs;

bool all_pairs_run(PairFormula *pair, AllPairs *result, GError **error);

/* The same learner, once on each of so many random functions of free Booleans. */
AllPairs all_pairs_on_booleans(size_t booleans, guint32 functions);
