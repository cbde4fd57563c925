/* The answer to `explain` or `verify`: worked out in a job, and read back by the command. */
#pragma once

#include "gen_spex/infer/explain.h"
#include "gen_spex/spaces/inference.h"
#include "tools/pipeline/outcome.h"
#include "tools/pipeline/request.h"

typedef struct {
    const char *condition; /* the one that was learned, if the query gave none */
    Verdict verdict;       /* on the one that it gave */
    Evidence evidence;
    Precision precision;
    GPtrArray *notes;     /* of strings, the audit's first */
    const char *examples; /* runs of both orders, as text */
    const char *replay;   /* a C program that makes those runs; NULL if there is none */
} QueryAnswer;

/* In the job: answers request->query from `space`, with the labels and notes in `pair`.
 * NULL on a finding, or if the condition does not parse. */
json_t *query_run(const Request *request, const Inference *inference, Space *space, Pair *pair,
                  GError **error);

/* Of an outcome with no error; lives in its arena. If the job was killed or crashed, the condition
 * is `false`, the verdict is undecided, and a note says why. */
QueryAnswer query_answer(const DescriptionOutcome *outcome);
