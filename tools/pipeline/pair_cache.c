#include "tools/pipeline/pair_cache.h"

#include "gen_spex/result/description_json.h"

struct PairCache {
    Cache *cache;
    json_t *key, *records;
    bool changed;
};

static char *label_of(PairIndex pair) {
    return g_strdup_printf("%zu %zu", pair.a, pair.b);
}

PairCache *pair_cache_load(Cache *cache, const Request *request, const Result *result) {
    const Implementation *implementation = result->description->implementation;
    /* The timeout is in the key so that a short one gives the same with a cache as without. */
    json_t *key =
        json_pack("[s o s f b b b]", "pairs", description_to_json(result->description, PART_MODEL),
                  view_name(result->view), request->timeout, result->movers, implementation != NULL,
                  implementation && implementation->equal.text);
    json_t *records = cache_load(cache, key);
    PairCache *pair_cache = g_new(PairCache, 1);
    *pair_cache = (PairCache){cache, key, records ? records : json_object(), false};
    return pair_cache;
}

void pair_cache_free(PairCache *pair_cache) {
    json_decref(pair_cache->key);
    json_decref(pair_cache->records);
    g_free(pair_cache);
}

json_t *pair_cache_find(const PairCache *pair_cache, PairIndex pair) {
    g_autofree char *label = label_of(pair);
    return json_object_get(pair_cache->records, label);
}

void pair_cache_add(PairCache *pair_cache, PairIndex pair, json_t *record) {
    g_autofree char *label = label_of(pair);
    json_object_set(pair_cache->records, label, record);
    pair_cache->changed = true;
}

void pair_cache_store(PairCache *pair_cache) {
    if (pair_cache->changed)
        cache_store(pair_cache->cache, pair_cache->key, pair_cache->records);
    pair_cache->changed = false;
}
