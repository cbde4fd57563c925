/* Learns one pair's condition from executions, again and again until one stands. */
#pragma once

#include "gen_spex/spaces/tested/tested_rows.h"
#include "harness/explore/graph.h"

/* What all pairs start from. */
typedef struct {
    const CodeProfile *profile;
    const StateGraph *graph;
    bool hurried;         /* time ran short while those two were made */
    GPtrArray *layout;    /* of Operation *: the description's, as far as they can be called */
    GPtrArray *set_aside; /* the same: operations that failed, but can be tried with care */
    GPtrArray *untried;   /* and those that take too long to fail */
    guint64 seed;
} Explored;

typedef struct {
    const Explored *explored;
    Observations *observed;
    PairHistory history;
} PairAttempts;

/* Lives in `arena`. */
PairAttempts *attempts_new(Arena *arena, const Explored *explored, View view, const Operation *a,
                           const Operation *b);

/* Works until the runner's clock runs out. The pair has no domain if no condition stood, and means
 * nothing if the runner has stopped for another reason. */
Pair *attempts_run(PairAttempts *attempts);

/* The executions found so far. Lives in `arena`. */
TestedSpace *attempts_space(PairAttempts *attempts, Arena *arena);

/* Makes the pair `false` and partial, for this reason alone. */
void attempts_give_up(Pair *pair, const char *reason);
