/* What the cache knows about one file: the outcomes of the last run with the same options, which
 * stand while nothing that the run read has changed; and the scripts that have failed. */
#pragma once

#include "tools/cache/cache.h"
#include "tools/pipeline/outcome.h"
#include "tools/pipeline/request.h"

typedef struct RunCache RunCache;

/* All three must outlive it. */
RunCache *run_cache_new(Cache *cache, const Request *request, const char *path);
void run_cache_free(RunCache *run_cache);

/* The DescriptionOutcome of each description, if they still stand; otherwise NULL. */
GPtrArray *run_cache_outcomes(const RunCache *run_cache);
/* `records` lists the records of all that they came from. */
void run_cache_store_outcomes(RunCache *run_cache, const GPtrArray *outcomes, json_t *records);

/* The script that last showed a finding in this description, from script_encode; or NULL. */
const char *run_cache_failure(const RunCache *run_cache, const Description *description);
void run_cache_store_failure(RunCache *run_cache, const Description *description,
                             const Script *script);
