/* The cached pairs of one model in one view. They do not depend on the code, which must only
 * answer their questions as the model does. */
#pragma once

#include "gen_spex/result/result.h"
#include "tools/cache/cache.h"
#include "tools/pipeline/request.h"

typedef struct PairCache PairCache;

/* For the description and view of `result`. */
PairCache *pair_cache_load(Cache *cache, const Request *request, const Result *result);
void pair_cache_free(PairCache *pair_cache);

/* The record of the pair, as from pair_to_record; or NULL. */
json_t *pair_cache_find(const PairCache *pair_cache, PairIndex pair);
void pair_cache_add(PairCache *pair_cache, PairIndex pair, json_t *record);
/* Writes them back, if any was added. */
void pair_cache_store(PairCache *pair_cache);
