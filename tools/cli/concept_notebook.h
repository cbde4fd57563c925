/* Where answers go as they come, so that even a run that is killed leaves them. */
#pragma once

#include "gen_spex/concept/concept.h"

typedef struct {
    const Concept *concept;
    GPtrArray *answers; /* of Points */
    const char *path;
    bool chosen; /* by the user; otherwise it is in the cache, until the concept is learned */
    bool changed;
} Notebook;

/* Reads the answers at `path`, if there are any. A NULL path means a new file in the cache. */
Notebook *notebook_open(Arena *arena, const Concept *concept, const char *path, GError **error);

/* For ConceptLearner.keep. Only a file that the user chose makes it an error not to be able to
 * save. */
bool notebook_keep(void *notebook, GError **error);

/* After a failure: saves the answers, and adds to `error` how to go on from them. */
void notebook_rescue(const Notebook *notebook, GError *error);
/* After success: removes the file if it is in the cache. */
void notebook_close(const Notebook *notebook);
/* Saves what is still waiting. */
bool notebook_flush(const Notebook *notebook, GError **error);
