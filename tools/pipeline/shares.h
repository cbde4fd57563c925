/* Collects the answers of jobs that share out the pairs of one view with no model. Each explores
 * the code for itself, and learns every n-th pair. Together they give what one job would have. */
#pragma once

#include "gen_spex/result/document.h"

typedef struct Shares Shares;

/* For as many jobs as are worth it, at most `jobs`. Lives in `arena`. */
Shares *shares_new(Arena *arena, size_t pairs, unsigned jobs);
size_t shares_count(const Shares *shares);
size_t shares_pairs_done(const Shares *shares);

/* A part or the answer of task_explore. */
void shares_accept(Shares *shares, size_t share, json_t *answer);
/* The job has answered, or was killed. Returns whether it was the last. */
bool shares_end(Shares *shares);

/* Whether one job found something that the others should have known, so that a single job must do
 * it all again. */
bool shares_disagree(const Shares *shares);
/* "pairs", "bounds" and perhaps "finding". Pairs of a job that was killed may be missing. */
json_t *shares_merge(const Shares *shares, unsigned effort);
