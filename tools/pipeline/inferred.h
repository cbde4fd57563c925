/* Learning by way of an inferred model: the job that looks for one, the request that proves
 * conditions from it, and what the results then say. */
#pragma once

#include "gen_spex/synthesis/inferred_model.h"
#include "tools/pipeline/task.h"

/* For a description whose harness is built: what synthesis_run answers. */
json_t *task_infer_model(const Task *task);

/* The request for those of input->pairs that `model` covers, in `arena`; NULL if there are none. */
const Request *inferred_request(Arena *arena, const JobInput *input, const json_t *model);

/* Makes a pair that was proved from the model say that it is only tested. `answer` is that of
 * task_infer_model, and `description` is the pair's. */
void inferred_mark_pair(const json_t *answer, const Description *description, Pair *pair);
/* Adds the answer's model, and the sentences on it, to a result that has used it. */
void inferred_mark_result(const json_t *answer, Result *result);
/* Adds the likely bug that the answer shows, if there is one, to any result. */
void inferred_add_suspicion(const json_t *answer, Result *result);

/* "no model was found for NAME: ...", as an ERROR_INPUT. */
GError *inferred_no_model_error(const json_t *answer, const Description *description);
