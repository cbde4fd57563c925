/* The inside of a JobPlan: queues its steps as jobs, and puts their answers, failures and overruns
 * into its results. job_plan.c decides which steps there are. */
#pragma once

#include "tools/pipeline/job_plan.h"
#include "tools/pipeline/pair_cache.h"
#include "tools/pipeline/shares.h"

/* Of several failures, that of the lowest rank is reported, whichever came first in time. */
enum { RANK_VALIDATE, RANK_BUILD, RANK_AUDIT, RANK_THREADS, RANK_FIRST_PAIR };

struct JobPlan {
    Arena *arena;
    JobInput input;
    Pool *pool;
    long order;
    Cache *cache; /* or NULL */
    DescriptionOutcome *outcome;
    bool model_free;
    Result *results[VIEW_COUNT];       /* NULL for a view that is not wanted */
    PairCache *pair_cache[VIEW_COUNT]; /* likewise, and with no cache */
    Shares *shares[VIEW_COUNT];        /* with no model, while exploring */
    json_t *findings[VIEW_COUNT];      /* after which exploring went on; or NULL */
    json_t *threads;                   /* the answer of task_threads; or NULL */
    json_t *dependencies;
    /* An inferred model is proved by a plan of its own, which counts as a step of its parent. */
    JobPlan *proof, *parent;
    void (*accept_as_proof)(JobPlan *parent); /* called when a plan with a parent is done */

    GPtrArray *steps;  /* of PlanStep *: those not finished */
    size_t steps_left; /* jobs not finished, and one for job_plan_prove */
    bool needs_solver, built, validated;
    bool timed_out; /* validating ran out of time, so the pairs may be weaker than they could be */
    size_t next_rank, failed_rank;
};

typedef struct PlanStep PlanStep;

typedef struct {
    const char *activity; /* for the progress line and for errors */
    WorkKind work;
    json_t *(*run)(const Task *task);
    void (*accept)(PlanStep *step, json_t *answer);
    /* Makes the best of a job that overran its limit, or of a solver that crashed. Where NULL, that
     * is an error. */
    void (*give_up)(PlanStep *step, const char *why);
} PlanStepKind;

struct PlanStep {
    const PlanStepKind *kind;
    JobPlan *plan;
    size_t rank;
    Task task;
};

/* The `why` of a step that overran. */
extern const char plan_out_of_time[];

/* Sets the task's `input`. */
void plan_queue(JobPlan *plan, const PlanStepKind *kind, size_t rank, Task task);
/* Hands over the results after the last step. */
void plan_end_step(JobPlan *plan);
/* Takes `error`. `script` may be NULL. */
void plan_fail(JobPlan *plan, size_t rank, GError *error, const char *script);

PairIndex plan_wanted_pair(const JobPlan *plan, guint index);
/* Whether the view is wanted, and its result does not have the pair yet. */
bool plan_lacks(const JobPlan *plan, View view, PairIndex pair);
/* The pair as it now stands in the result, or NULL after a failure. */
Pair *plan_add_record(JobPlan *plan, size_t rank, View view, json_t *record);
/* Adds an answer's "pairs", "bounds" and "coverage" to the result of the step's view. */
void plan_accept_pairs(PlanStep *step, json_t *answer);

/* These make the step's pair, or each that the view lacks, `false` and partial. */
void plan_give_up_pair(PlanStep *step, const char *why);
void plan_give_up_view(const PlanStep *step, View view, const char *why);
