/* Runs scenarios in a threaded harness, and reads back their histories. */
#pragma once

#include "harness/run/process.h"
#include "harness/threads/scenario.h"
#include "harness/threads/templates/threads_protocol.h"
#include "harness/threads/threaded_build.h"

/* What came of one run of a scenario. Its calls are numbered as the observed ones. */
typedef struct {
    const spex_history *record;     /* NULL for one that the model gave */
    guint32 after[OVERLAPPING_MAX]; /* a bit for each call that had returned when this one began */
    guint32 skipped;                /* and for each later call whose guard was false */
    /* The calls' values in a row. All pointers that spex did not
     * make are the same here, since addresses depend on the schedule. */
    Value *values;
} History;

typedef struct {
    GArray *histories; /* of History: those that differ. Only the last can have ended the process */
    spex_totals totals;
    Outcome outcome; /* of the process; it has no stage */
} ThreadedRun;

typedef struct {
    const ThreadedProgram *program;
    bool uses_guards; /* in serial runs, the setup and the later calls */
    Process *process;
    spex_exchange *exchange; /* as the last run left it */
} ThreadedRunner;

/* Lives in `arena`. */
ThreadedRunner *threaded_runner_new(Arena *arena, const ThreadedProgram *program, bool uses_guards,
                                    GError **error);

/* `plan` with the scenario's shape filled in. */
spex_plan threaded_plan(const ThreadedProgram *program, const Scenario *scenario, spex_plan plan);

/* Under the scheduler, RUN_SHARED restores the memory of the last process in place of starting
 * another. Nothing that the code does is an error; failing to start the program is. The result
 * lives in `arena`. */
ThreadedRun *threaded_run(Arena *arena, ThreadedRunner *runner, const Scenario *scenario,
                          spex_plan plan, RunMode mode, GError **error);

/* The call of the setup at `index`, with the results that it had in the last run. */
Call threaded_setup_call(const ThreadedRunner *runner, const Scenario *scenario, size_t index);

/* The observed call at `index`, with its results if it returned. */
Call history_call(const History *history, const Scenario *scenario, size_t index);
