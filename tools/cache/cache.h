/* A folder of JSON entries, each found by a key. Every failure counts as a miss: an entry carries a
 * checksum, so one that is torn by a crash or by another writer is simply not there. */
#pragma once

#include "gen_spex/result/document.h"

enum { CACHE_BYTES_MAX = 128 << 20 }; /* room for many projects, and little of a disk */

typedef struct Cache Cache;

/* The folder is made when something is first stored. */
Cache *cache_new(const char *folder, size_t bytes_max);
/* If anything was stored, first drops the entries used longest ago, down to the bound. */
void cache_free(Cache *cache);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(Cache, cache_free)

/* A key is any JSON. This build of spex and of its libraries is a part of every key. */
json_t *cache_load(const Cache *cache, const json_t *key);
void cache_store(Cache *cache, const json_t *key, const json_t *value);

/* The same for what must be kept across versions of spex. */
json_t *cache_load_unversioned(const Cache *cache, const json_t *key);
void cache_store_unversioned(Cache *cache, const json_t *key, const json_t *value);

/* A path, or any other bytes, as a JSON string that loses nothing; g_strcompress undoes it. */
json_t *bytes_to_json(const char *bytes);
