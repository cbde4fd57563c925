/* Reads, builds, audits and learns the descriptions of many files at once. Every command that
 * works on a description comes through here. */
#pragma once

#include "tools/pipeline/outcome.h"
#include "tools/pipeline/request.h"

typedef struct {
    const char *path, *activity; /* the first file that is not done, and what is being done to it */
    size_t pairs_done, pairs;    /* of all files */
} RunState;

/* Either function may be NULL. */
typedef struct {
    /* For each outcome, in the order of the files, as soon as it and those before it are known. */
    void (*outcome)(void *data, const DescriptionOutcome *outcome);
    /* Several times a second while jobs run. */
    void (*progress)(void *data, const RunState *state);
    void *data;
} Listener;

/* The DescriptionOutcome of every description in `paths` (strings), and of every file that cannot
 * be read. They depend on neither request->jobs nor the cache. This process must have only one
 * thread. */
GPtrArray *pipeline_run(const GPtrArray *paths, const Request *request, const Listener *listener);
