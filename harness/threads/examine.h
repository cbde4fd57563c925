/* Examines one scenario: finds out what it may do, searches its schedules for a history that is
 * wrong, and makes sure of one that is. */
#pragma once

#include "harness/threads/serial_orders.h"

typedef enum { WAITING_UNKNOWN, WAITING_ALWAYS, WAITING_NOT_ALWAYS } Waiting;

typedef struct {
    const Description *description;
    bool has_model; /* and it is used */
    ThreadedRunner *runner;
    Waiting *waiting;  /* for each operation: what a call does while it is not allowed */
    unsigned patience; /* as in spex_plan; it is raised where calls turn out to be long */
    RunMode mode;
    guint64 work;              /* so far, counted in steps of the scheduler */
    gint64 processor_time;     /* of the scheduler so far, in microseconds */
    const char *unschedulable; /* a clause that says why the code turned out to need real threads */
    GError *error;             /* the harness could not be run */
} Examiner;

/* A run that went wrong. */
typedef struct {
    const SerialOrders *serial; /* which has the scenario */
    History history;
    Outcome outcome;
    guint64 seed; /* of the search that found it */
} ThreadFault;

/* What these give lives in `arena`. Once examiner_has_stopped, they give NULL or false. */

Examiner *examiner_new(Arena *arena, const ThreadedProgram *program, bool has_model,
                       GError **error);

static inline bool examiner_has_stopped(const Examiner *examiner) {
    return examiner->unschedulable || examiner->error;
}

/* threaded_run, with the examiner's mode and patience. */
ThreadedRun *examine_run(Arena *arena, Examiner *examiner, const Scenario *scenario,
                         spex_plan plan);

/* NULL if the scenario is not a fair test, which it is not if some order has a call that is not
 * allowed and would not wait. May take out later calls. */
SerialOrders *examine_orders(Arena *arena, Examiner *examiner, Scenario *scenario);

/* The first fault that the plan leads to, or NULL. `totals` may be NULL. */
ThreadFault *examine_schedules(Arena *arena, Examiner *examiner, const SerialOrders *serial,
                               spex_plan plan, spex_totals *totals);

/* The fault as its schedule alone shows it in a new process; NULL if it does not. A fault of real
 * threads cannot be repeated at will, and is given back as it is. */
ThreadFault *examine_again(Arena *arena, Examiner *examiner, ThreadFault *fault);

/* The same, but it waits as long as may be for each call, and checks that each call that might come
 * too early does wait. What it learns keeps the examiner from the same mistake. */
ThreadFault *examine_confirm(Arena *arena, Examiner *examiner, ThreadFault *fault);
