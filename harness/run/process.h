/* A running harness: starting it, handing it steps, waiting for it, and ending it. */
#pragma once

#include "harness/run/runner.h"
#include "harness/templates/harness_values.h"

#include "harness/templates/harness_protocol.h"

typedef struct {
    spex_memory *memory; /* The code can write all over this, so nothing in it is trusted. */
    int memory_fd, stderr_fd, socket_fd;
    GPid server;       /* 0 while the program is not running */
    bool worker_waits; /* one has been kept, with all that the code left in it */
} Process;

Process *process_new(GError **error);
void process_free(Process *process);

/* Starts the harness in `directory`, unless it is running. */
bool process_start(Process *process, const char *directory, GError **error);

/* Has a worker take the steps in the first `end` slots, and stay afterwards or not. Gives the kind
 * and code of the outcome: OUTCOME_OK, or a fatal one at the slot `memory->at`. */
Outcome process_run(Process *process, size_t end, bool stay, RunMode mode);

/* Ends the worker that waits, if there is one. */
void process_dismiss(Process *process);

/* The end of what the code wrote to stderr during the last process_run. */
char *process_stderr(const Process *process);
