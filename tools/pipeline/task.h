/* The work that is done in jobs. Each function runs in a process of its own, and answers with a
 * JSON object. If it failed, that has "error" and "code", and for a finding perhaps "script". */
#pragma once

#include "gen_spex/result/result.h"
#include "harness/audit/oracle.h"
#include "ops/smt/pair.h"
#include "tools/pipeline/request.h"

/* What the jobs on one description start from. */
typedef struct {
    const Request *request;
    const Description *description;
    gint64 started;           /* dependencies_clock, before the description was read */
    GPtrArray *read;          /* of strings: the files that went into the description */
    const char *last_failure; /* the script that failed last, from script_encode; or NULL */
    const char *folder;       /* of the harness; NULL if no code is run */
    bool is_audited;  /* `folder` is given with a harness in it, which has passed the audit */
    GArray *pairs;    /* of PairIndex: those wanted */
    GPtrArray *asked; /* of strings: the questions behind the pairs that the cache gave */
    Smt *smt;         /* a context that has done nothing */
    Facts facts;
} JobInput;

typedef struct {
    const JobInput *input;
    View view;      /* of task_pair, task_explore and task_query */
    PairIndex pair; /* of task_pair */
    size_t share,
        shares; /* of task_explore: it takes the pairs whose place is `share` modulo `shares` */
} Task;

/* The error in an answer, or NULL if there is none. */
GError *error_from_json(const json_t *answer);

/* For a description that is only proposed: "decision". */
json_t *task_trial(const Task *task);
/* As trial_settle, of input->description. Adds what the trial looked at to input->read. */
Description *description_from_trial(const json_t *answer, const JobInput *input, GError **error);
/* "dependencies", if there is a cache and the build can be recorded. */
json_t *task_build(const Task *task);
/* "facts", and "timed_out" if time ran out, so that another run may prove more of them. */
json_t *task_validate(const Task *task);
void facts_from_json(const json_t *answer, Facts *facts);
/* Also asks `asked` again. "notes" on what it left out, perhaps "coverage", and "timed_out" if time
 * ran out. */
json_t *task_audit(const Task *task);
/* "pairs", a list of one record. */
json_t *task_pair(const Task *task);
/* With no model. Sends a part for each pair of its share: "pairs", which adds to those sent before
 * unless it "replaces" them; and so far the "bounds", the "executions", "changed_midway" and any
 * "finding", which is like a failure. The answer is a last such part, with any "coverage". */
json_t *task_explore(const Task *task);
/* In place of those two for Request.query: what query_run gives, and with no model "bounds". */
json_t *task_query(const Task *task);
