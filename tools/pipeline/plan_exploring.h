/* The steps of a plan that learn from the code alone. */
#pragma once

#include "tools/pipeline/plan_steps.h"

/* Queues the jobs for input.pairs in this view, or the one for the request's query. */
void plan_queue_exploring(JobPlan *plan, View view);
