/* One harness that holds every proposed way to make the object, to end it and to call a function,
 * each as an operation. */
#pragma once

#include "harness/build/lenient.h"
#include "ops/read/header/settle.h"

typedef struct {
    Description *description;
    BuildReport report;
    /* A constructor takes two flags. The first gives the object other addresses, and other bytes in
     * new memory; the second leaves room after each block. It returns whether `self` is set. A
     * destructor returns how many blocks it freed. */
    const Operation **constructors, **destructors;
    /* check(low, high) has the next call skipped unless the last call with no argument returned a
     * number in [low, high). It stands in for guards that are yet to be decided. */
    const Operation *check;
    GHashTable *variants; /* from CallVariant * to its Operation * */
} CandidatesHarness;

/* The exit status of code that allocates far more than the calls so far can need. */
enum { STATUS_OVER_BUDGET = 97 };

/* Lives in `arena`. */
CandidatesHarness *candidates_harness_build(Arena *arena, const Description *proposed,
                                            const Proposal *proposal, const BuildOptions *options,
                                            const char *folder, GError **error);

/* Why `op` could not be compiled or linked; NULL if it was. */
static inline const char *candidate_failure(const CandidatesHarness *harness, const Operation *op) {
    return harness->report.failures[op->index];
}
