/* The state of a trial, and the short scripts by which it finds things out. */
#pragma once

#include "harness/explore/trial/candidates_harness.h"
#include "harness/run/runner.h"

typedef struct {
    Arena *arena;
    const Proposal *proposal;
    const CandidatesHarness *harness;
    Runner *runner;
    RunMode mode;
    gint64 deadline; /* on g_get_monotonic_time's clock */
    GError *error;   /* once set, every experiment fails */
    Decision *decision;
    size_t n_functions;
    /* What is known so far. Each of these may be NULL. */
    const Operation *writer; /* puts an item in */
    const Operation *reader; /* shows that it did */
    const Operation *destructor;
    bool is_keyed; /* the reader is named as a lookup, and tells of the item asked about and no
                      other */
    bool is_faulty[PROPOSED_FUNCTIONS_MAX]; /* it fails on plain calls, so exploring will report it
                                             */
} Trial;

static inline const Constructor *trial_constructor(const Trial *trial) {
    return g_ptr_array_index(trial->proposal->constructors, trial->decision->constructor);
}

/* The operation for a function's variant; NULL if it does not go with the constructor, or could
 * not be built. */
const Operation *trial_variant_op(const Trial *trial, size_t function, guint variant);
/* The same for the variant that was decided on; NULL if the function is left out or faulty. */
const Operation *trial_op(const Trial *trial, size_t function);
const CallVariant *trial_variant(const Trial *trial, size_t function);

/* `reason` does not name the function. */
void trial_leave_out(const Trial *trial, size_t function, const char *reason);

static inline bool trial_is_late(const Trial *trial) {
    return trial->error || g_get_monotonic_time() > trial->deadline;
}

typedef enum {
    FAULT_NONE,
    FAULT_CRASH, /* or a failed assertion, or an exit */
    FAULT_BLOCKS,
    FAULT_COSTLY,   /* it takes too much time or memory */
    FAULT_UNSTEADY, /* a result depends on addresses, or on memory that was never written */
    FAULT_FOREIGN,  /* a result is a pointer to something that spex cannot tell */
} TrialFault;

/* As in "it crashes". */
const char *trial_fault_text(TrialFault fault);

/* Calls on one or more objects in turn, in a process of their own. */
typedef struct {
    Trial *trial;
    Script *script;
    /* Set by running it. */
    bool *made; /* for each call, whether its guard allowed it */
    TrialFault fault;
    size_t failed_at; /* the index of the call with that fault */
    bool was_refused; /* the fault is a failed assertion, or a call that blocks */
} Experiment;

/* It begins with a new object. */
Experiment experiment_new(Trial *trial);
void experiment_clear(Experiment *experiment);
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(Experiment, experiment_clear)

/* These append calls, and those that return a number give the index of the last. */
void experiment_object(Experiment *experiment);
size_t experiment_add(Experiment *experiment, Call call);
/* The writer, for each key of [first, first + count). */
void experiment_fill(Experiment *experiment, Number first, size_t count);
/* Calls that would fail on an object that has been damaged or ended; they end it. */
void experiment_finish(Experiment *experiment);
/* The function's call, made only where what has been decided of its guards allows. Nothing is added
 * unless its arguments are within their bounds. Returns whether it was. */
bool experiment_add_guarded(Experiment *experiment, size_t function, Call call);

/* Each argument is `key`, but for positions, which are 0, and choices, which are their first. */
Call call_with_key(const Operation *op, Number key);
bool call_is_allowed(const Call *call);

/* Whether the calls ran with no fault. The second runs them again at other addresses, to look for
 * FAULT_UNSTEADY. */
bool experiment_run(Experiment *experiment);
bool experiment_run_twice(Experiment *experiment);

static inline Call experiment_call(const Experiment *experiment, size_t index) {
    return script_get(experiment->script, index);
}

/* Whether the `count` calls from each of the two indices on gave the same results. */
bool experiment_agrees(const Experiment *experiment, size_t one, size_t other, size_t count);
