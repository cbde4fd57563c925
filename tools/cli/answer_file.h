/* Saves the answers to `spex concept` as they come, so that a killed run can be resumed. */
#pragma once

#include "gen_spex/concept/concept.h"

typedef struct {
    const Concept *concept;
    GPtrArray *answers; /* of Points */
    const char *path;
    bool chosen; /* by the user; otherwise it is in the cache, until the concept is learned */
    bool changed;
} AnswerFile;

/* Reads the answers at `path`, if there are any. A NULL path means a new file in the cache. */
AnswerFile *answer_file_open(Arena *arena, const Concept *concept, const char *path,
                             GError **error);

/* For ConceptLearner.keep. Only a file that the user chose makes it an error not to be able to
 * save. */
bool answer_file_update(void *saved, GError **error);

/* After a failure: saves the answers, and adds to `error` how to go on from them. */
void answer_file_save_after_failure(const AnswerFile *saved, GError *error);
/* After success: removes the file if it is in the cache. */
void answer_file_close(const AnswerFile *saved);
/* Saves what is still waiting. */
bool answer_file_flush(const AnswerFile *saved, GError **error);
