/* The work on one description: which jobs it takes, in which order, and what they add up to.
 *
 *     build ----+--> audit
 *               +--> each pair, in each view        or, with no model:  build --> explore
 *     validate -+
 *
 * For a header with no tags, a trial comes first and gives the description.
 * The job of a PairQuery takes the place of the pairs, or of exploring. */
#pragma once

#include "tools/cache/cache.h"
#include "tools/pipeline/outcome.h"
#include "tools/pipeline/pool.h"
#include "tools/pipeline/task.h"

typedef struct JobPlan JobPlan;

/* Of `input`, the caller sets the members up to `last_failure`, and may set `folder` and
 * `is_audited`. The plan fills in `outcome`. It queues the trial or the build at once. `order`
 * counts the descriptions before it. `cache` may be NULL. */
JobPlan *job_plan_new(const JobInput *input, Pool *pool, long order, Cache *cache,
                      DescriptionOutcome *outcome);
void job_plan_free(JobPlan *plan);

/* Whether there is something to prove. If so, the plan goes on only after job_plan_prove. */
bool job_plan_needs_solver(const JobPlan *plan);
void job_plan_prove(JobPlan *plan, Smt *smt);

bool job_plan_is_done(const JobPlan *plan);
/* Adds the number of pairs that it has, and that it wants. */
void job_plan_count_pairs(const JobPlan *plan, size_t *done, size_t *total);
/* What it is doing, as in "compiling"; NULL if it is done. */
const char *job_plan_activity(const JobPlan *plan);
/* Puts the pairs so far in the cache, so that a run that is stopped does not lose them. */
void job_plan_save(const JobPlan *plan);
/* What the build read; NULL if there was none, or if the next run should build and audit again. */
json_t *job_plan_dependencies(const JobPlan *plan);
