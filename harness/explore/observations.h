/* The executions of one pair that have been found, sorted by what the view sees of them. */
#pragma once

#include "harness/explore/state_compare.h"
#include "harness/generate/mutation.h"
#include "ops/lang/condition.h"

/* An execution as it was run, less its suffix, which the probe gives. */
typedef struct {
    Execution execution;
    bool by_probe; /* the two calls answer alike in both orders */
    Probe probe;
    size_t size; /* how far it is from the simplest */
} Witness;

/* Executions that look alike: the view sees the same values in each. */
typedef struct {
    /* As for a condition, with 0 for what the view does not see. Values that a condition can only
     * find equal or not, such as pointers, are numbered in the order in which they appear. */
    const Number *frame;
    size_t n_slots;
    Witness *witnesses[2]; /* the simplest that does not commute, and that does; or NULL */
    bool confirmed;        /* every probe has been tried on the one that does */
    bool descended;        /* descent_follow has started from the one that does not */
    guint64 searched;      /* the budget with which a look-alike has been sought, if any */
} Observation;

/* If either is given, only such executions are judged, and only conflicts are recorded. */
typedef struct {
    const Expr *condition;
    const Observation *observation;
} SearchTarget;

typedef struct {
    Arena *arena;
    const CodeProfile *profile;
    const Generator *generator;
    BatchRunner *batches;
    const Operation *a, *b;
    View view;
    StateComparer *comparer;
    Mutant *mutant;
    GRand *random; /* not from the user's seed */

    GPtrArray *observations; /* of Observation *, in the order found */
    GHashTable *known;       /* the same */
    size_t n_mixed;          /* how many have both witnesses */
    size_t executions;       /* how many were run in both orders */
    bool one_is_pure;        /* so the answers decide, and states are only spot-checked */

    bool answers_only; /* executions whose two calls answer alike are passed over */
    SearchTarget target;
    size_t hits;            /* conflicts met since it was set */
    GPtrArray *near_misses; /* of Execution *: some that met it and commuted */

    GPtrArray *waiting; /* of StateComparison *, of which the first n_waiting are in use */
    size_t n_waiting, calls_waiting;
} Observations;

/* Lives in `arena`. */
Observations *observations_new(Arena *arena, const CodeProfile *profile, View view,
                               const Operation *a, const Operation *b);

/* What is worth spending on this pair where `calls` would suit a usual one at the least effort. In
 * a large table it is less, and least while there is no target, since nothing is claimed yet. */
guint64 observations_allowance(const Observations *observed, guint64 calls);
/* The same as if there were a target. */
guint64 observations_claim_allowance(const Observations *observed, guint64 calls);

/* Writes the values that the view sees of `execution` as they are, and 0 for the others. */
void observations_values(const Observations *observed, const Execution *execution, Number *values);
/* Whether an Observation of it would satisfy `condition`. */
bool observations_satisfy(const Observations *observed, const Execution *execution,
                          const Expr *condition);

/* Of a slot of the pair's frame. */
const Kind *observations_kind(const Observations *observed, size_t slot);

/* Tries both orders of the calls after `setup`, by the next observations_flush at the latest. From
 * then until the next try, `differ` of the result says whether they were found to conflict. */
const StateComparison *observations_try(Observations *observed, const Script *setup, const Call *a,
                                        const Call *b);
void observations_flush(Observations *observed);
/* Flushes first. */
void observations_set_target(Observations *observed, SearchTarget target);

/* Flushes; then, until there is a hit, tries all probes on near misses, for about `calls` calls. */
void observations_reconsider(Observations *observed, guint64 calls);

/* Whether its commuting witness stands against more probes; if not, that becomes a conflict. */
bool observations_confirm(Observations *observed, Observation *observation);

static inline const Witness *observation_any(const Observation *observation) {
    return observation->witnesses[observation->witnesses[true] != NULL];
}
