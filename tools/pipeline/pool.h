/* Runs jobs in forked processes, a few at a time. Each starts from this process's memory as it is
 * then, and nothing that it does is seen by another. This process must have only one thread. */
#pragma once

#include "gen_spex/result/document.h"
#include "tools/pipeline/workspace.h"

typedef enum {
    JOB_ANSWERED,
    JOB_OVERRAN,   /* killed at its limit */
    JOB_CRASHED,   /* it ended without an answer, or could not be started */
    JOB_CANCELLED, /* no longer wanted */
} JobEnd;

typedef struct {
    JobEnd end;
    json_t *answer;    /* of JOB_ANSWERED */
    const char *cause; /* of JOB_CRASHED, as in "Segmentation fault" */
} JobReport;

typedef struct {
    json_t *(*run)(void *data);                          /* in the child */
    void (*finish)(void *data, const JobReport *report); /* here, once; it may add jobs */
    bool (*wanted)(void *data);                          /* NULL for always */
    void *data;
    double limit; /* in seconds, from its start or from the last part that it sent; 0 for none */
    long order;
    void (*accept_part)(void *data, json_t *part); /* here, for each pool_send_part; or NULL */
} Job;

typedef struct Pool Pool;

Pool *pool_new(unsigned width);
/* Kills what still runs, with no call to `finish`. */
void pool_free(Pool *pool);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(Pool, pool_free)

/* A new folder in the pool's workspace, which is made on first use and goes with the pool. */
const char *pool_add_folder(Pool *pool, GError **error);

/* Jobs start during pool_step: the lowest `order` first, and of those the first added. */
void pool_add(Pool *pool, Job job);
/* Starts what it can, and waits at most `seconds` for something to happen. False once no job is
 * left. */
bool pool_step(Pool *pool, double seconds);

/* In a job: sends a part of its answer ahead, which counts even if the job is killed later. */
void pool_send_part(const json_t *part);
