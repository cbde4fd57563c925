/* How the work on one description ended. */
#pragma once

#include "gen_spex/result/result.h"
#include "ops/run/script.h"

typedef struct {
    const char *path;               /* of its file, as given */
    const Description *description; /* NULL if the file could not be read */
    bool from_trial;    /* the description was settled by a trial of a header with no tags */
    GPtrArray *results; /* of Result *, one for each view */
    json_t *answer;     /* to Request.query, for query_answer; or NULL */
    json_t *inferred;   /* the answer of task_infer_model; or NULL */
    /* Or NULL. There are then no results, unless it is a finding after which exploring went on. */
    GError *error;
    Script *failure; /* the calls that show a finding; or NULL */
    Arena *arena;    /* keeps the description alive */
} DescriptionOutcome;

DescriptionOutcome *outcome_new(const char *path);
void outcome_free(DescriptionOutcome *outcome);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(DescriptionOutcome, outcome_free)

/* Whether some pair ran out of time, so that another run may say more. */
bool outcome_timed_out(const DescriptionOutcome *outcome);
