/* The test of atomicity, as a job: for `spex threads`, and for the audit of a description that says
 * `thread-safe`. */
#pragma once

#include "tools/pipeline/task.h"

typedef struct {
    GError *error;       /* a finding or bad input, for the caller to free; or NULL */
    const char *replay;  /* of a finding, or NULL */
    bool tested;         /* some calls did overlap */
    const char *summary; /* as in ThreadsReport, if there is no error */
    GPtrArray *notes;
} ThreadsAnswer;

/* Needs `folder`, and nothing that is in it. Unless it fails: "tested", "summary" and "notes",
 * which are as in ThreadsAnswer, and "real_threads" if another run may give other numbers. */
json_t *task_threads(const Task *task);

/* Runs that task in a job of its own, and waits for it. The answer lives in `arena`. This process
 * must have only one thread. */
ThreadsAnswer threads_run(Arena *arena, const Description *description, const Request *request);
