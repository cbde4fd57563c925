/* Runs scripts in batches on code that has no model, within budgets, and stops at the first
 * finding. A false guard skips its call, so any script whose arguments are allowed may be run. */
#pragma once

#include "harness/triage/run_compare.h"

typedef struct {
    const Description *description;
    /* For each operation, the parts of its `requires` that are about arguments alone; or NULL. */
    const Expr **requirement;
    Runner *runner;
    Runner *risking;   /* for batch_risk, so that what goes wrong there spoils no other run */
    GArray *runs;      /* of Run: the batch */
    GPtrArray *spares; /* of Script *, kept from batch to batch */
    size_t n_used;     /* of the spares */
    GArray *made;      /* of bool, for the whole batch */

    /* A greater pointer is folded into this range when it is run. Each points at bytes of its own,
     * and touching a new page costs as much as a hundred calls. */
    Number pointers_max;

    guint64 spent;     /* the work so far, in calls on a small object */
    gint64 deadline;   /* of the current work, on g_get_monotonic_time's clock; 0 for none */
    gint64 limit;      /* a little later: after it, nothing more is run */
    gint64 grace;      /* the least time that a Budget gets, even after that */
    bool hurried;      /* some Budget ran out of time */
    bool alone;        /* scripts disturb each other, so each has a process of its own */
    guint64 calls_run; /* these two say how many calls fit into the time that is left */
    gint64 time_run;
    /* Any of the next three stops the runner. */
    bool expired;   /* the limit has passed */
    bool disturbed; /* `alone` was only just found out, so what was run before is void */
    GError *error;
    Script *failure; /* the shrunk calls of an ERROR_FINDING */
    Outcome ending;  /* and how they ended: well, if the fault is that they answer differently */
} BatchRunner;

enum { USUAL_POINTERS = 8192 };

/* `directory` is that of harness_build. Lives in `arena`. */
BatchRunner *batch_new(Arena *arena, const Description *description, const char *directory);

static inline bool batch_works(const BatchRunner *batches) {
    return !batches->error && !batches->disturbed && !batches->expired;
}

/* Starts a new batch. */
void batch_clear(BatchRunner *batches);
/* Adds a run, and returns its script to be filled in. */
Script *batch_add(BatchRunner *batches);
/* The same for the `other` of the last run. */
Script *batch_add_other(BatchRunner *batches);
/* False if the runner has stopped, and then there are no results. */
bool batch_run(BatchRunner *batches);
/* Runs calls that may well go wrong, which then is no finding: each run's outcome says how far it
 * came. After `faults_max` such runs, the rest are not made. Returns how many there were. */
size_t batch_risk(BatchRunner *batches, size_t faults_max);

static inline const Run *batch_result(const BatchRunner *batches, size_t index) {
    return &g_array_index(batches->runs, Run, index);
}

/* Stops the runner unless the two runs, which begin with the same `count` calls, agree on them. */
bool batch_expect_same(BatchRunner *batches, const Run *one, const Run *other, size_t count);

/* A hash of what the calls in [from, to) answered. */
guint64 run_digest(const Run *run, size_t from, size_t to);

static inline guint64 digest_add(guint64 digest, Number value) {
    digest = (digest ^ (guint64)value ^ (guint64)(value >> 64) * 0xd6e8feb86659fd93U) + 1;
    digest *= 0x9e3779b97f4a7c15U;
    return digest ^ digest >> 29;
}

/* An allowance of work. It is counted in calls, so that results do not depend on the machine; but
 * it also ends when half of the time left is gone, so that slow code gets some of each test. */
typedef struct {
    guint64 until;
    gint64 deadline;
} Budget;

/* Begins work that should take no more than `seconds`, or any time if that is 0. */
void batch_start_clock(BatchRunner *batches, double seconds);
bool batch_is_late(const BatchRunner *batches);

/* `calls`, or fewer if the code is too slow to make them in a fraction of the time left. */
guint64 batch_calls_in_time(BatchRunner *batches, guint64 calls);

Budget batch_budget(const BatchRunner *batches, guint64 calls);
/* Whether the runner has not stopped and the budget has time left; for the second, calls too. */
bool batch_has_time(BatchRunner *batches, const Budget *budget);
bool batch_affords(BatchRunner *batches, const Budget *budget);

/* Has no more calls of this operation allowed, and lets the runner go on after a finding. */
void batch_forbid(BatchRunner *batches, const Operation *op);
bool batch_forbids(const BatchRunner *batches, const Operation *op);

/* Whether the arguments meet batches->requirement. */
bool batch_allows(const BatchRunner *batches, const Call *call);
