#include "tools/pipeline/run_cache.h"

#include "tools/cache/dependencies.h"

#include <stdlib.h>

struct RunCache {
    Cache *cache;
    const Request *request;
    const char *path;
    json_t *key, *failures_key;
    json_t *failures; /* a script for each name */
};

/* The variables that compilers, linkers, the loader, pkg-config and the sanitizers read. */
static bool affects_build(const char *name) {
    static const char *const patterns[] = {
        "CC",        "*FLAGS",         "PATH",
        "CPATH",     "*_INCLUDE_PATH", "LIBRARY_PATH",
        "LD_*",      "GCC_*",          "CCC_*",
        "CLANG_*",   "COMPILER_PATH",  "LDEMULATION",
        "GNUTARGET", "PKG_CONFIG*",    "*SAN_OPTIONS",
        "MALLOC_*",  "GLIBC_TUNABLES", "SOURCE_DATE_EPOCH",
        "SPEX_*",
    };
    /* These hold the descriptors of make's job server, which differ from run to run. */
    if (g_str_equal(name, "MAKEFLAGS") || g_str_equal(name, "MFLAGS"))
        return false;
    for (size_t i = 0; i < G_N_ELEMENTS(patterns); i++)
        if (g_pattern_match_simple(patterns[i], name))
            return true;
    return false;
}

static int compare_names(const void *one, const void *other) {
    return g_strcmp0(*(char *const *)one, *(char *const *)other);
}

static json_t *environment_key(void) {
    g_auto(GStrv) names = g_listenv();
    qsort(names, g_strv_length(names), sizeof *names, compare_names);
    json_t *list = json_array();
    for (char **name = names; *name; name++)
        if (affects_build(*name))
            json_array_append_new(
                list, json_pack("[o o]", bytes_to_json(*name), bytes_to_json(g_getenv(*name))));
    return list;
}

static json_t *words_key(const char *const *words) {
    json_t *list = words ? json_array() : json_null();
    for (const char *const *word = words; word && *word; word++)
        json_array_append_new(list, bytes_to_json(*word));
    return list;
}

static json_t *library_key(const LibraryOptions *library) {
    return json_pack("[o? o o o o o o?]", text_to_json(library->type), words_key(library->only),
                     words_key(library->skip), words_key(library->sources),
                     words_key(library->libs), words_key(library->packages),
                     library->build_folder ? bytes_to_json(library->build_folder) : NULL);
}

static json_t *request_key(const Request *request) {
    return json_pack("[o o o? i b o? f I i b b b b]", words_key(request->preprocessor),
                     library_key(&request->library), text_to_json(request->structure),
                     (int)request->views, request->views_by_name != NULL,
                     request->pairs ? texts_to_json(request->pairs) : NULL, request->timeout,
                     (json_int_t)request->seed, (int)request->effort, request->sanitize,
                     request->no_model, request->movers, request->infer);
}

/* With links followed, so that pointing one at another folder is a change. */
static json_t *real_path_key(const char *path) {
    g_autofree char *real = realpath(path, NULL);
    return bytes_to_json(real ? real : path);
}

RunCache *run_cache_new(Cache *cache, const Request *request, const char *path) {
    RunCache *run_cache = g_new(RunCache, 1);
    *run_cache = (RunCache){.cache = cache, .request = request, .path = path};
    run_cache->failures_key = json_pack("[s o]", "failures", real_path_key(path));
    run_cache->failures = cache_load_unversioned(cache, run_cache->failures_key);
    run_cache->failures = run_cache->failures ? run_cache->failures : json_object();
    /* A script that failed under another seed is in the key: the stored run never tried it. */
    g_autofree char *folder = g_path_get_dirname(path);
    run_cache->key = json_pack("[s o o o o o o]", "outcomes", bytes_to_json(path),
                               real_path_key(folder), real_path_key("."), request_key(request),
                               environment_key(), json_deep_copy(run_cache->failures));
    return run_cache;
}

void run_cache_free(RunCache *run_cache) {
    json_decref(run_cache->key);
    json_decref(run_cache->failures_key);
    json_decref(run_cache->failures);
    g_free(run_cache);
}

/* NULL unless it has just the views that are wanted. */
static DescriptionOutcome *outcome_from_json(const RunCache *run_cache, json_t *json) {
    g_autoptr(DescriptionOutcome) outcome = outcome_new(run_cache->path);
    outcome->from_trial = json_is_true(json_object_get(json, "from_trial"));
    const json_t *results = json_object_get(json, "results");
    ViewSet views = 0;
    for (size_t i = 0; i < json_array_size(results); i++) {
        Result *result = result_from_json(json_array_get(results, i), NULL);
        if (!result)
            return NULL;
        g_ptr_array_add(outcome->results, result);
        outcome->description = result->description;
        views |= 1U << result->view;
    }
    const bool fits = views && views == request_views(run_cache->request, outcome->description);
    return fits ? g_steal_pointer(&outcome) : NULL;
}

GPtrArray *run_cache_outcomes(const RunCache *run_cache) {
    g_autoptr(json_t) entry = cache_load(run_cache->cache, run_cache->key);
    const json_t *records = json_object_get(entry, "dependencies");
    for (size_t i = 0; i < json_array_size(records); i++)
        if (!dependencies_unchanged(json_array_get(records, i)))
            return NULL;
    const json_t *list = json_object_get(entry, "outcomes");
    g_autoptr(GPtrArray) outcomes = g_ptr_array_new_with_free_func((GDestroyNotify)outcome_free);
    for (size_t i = 0; i < json_array_size(list); i++) {
        DescriptionOutcome *outcome = outcome_from_json(run_cache, json_array_get(list, i));
        if (!outcome)
            return NULL;
        g_ptr_array_add(outcomes, outcome);
    }
    return outcomes->len > 0 ? g_steal_pointer(&outcomes) : NULL;
}

void run_cache_store_outcomes(RunCache *run_cache, const GPtrArray *outcomes, json_t *records) {
    json_t *list = json_array();
    LIST_FOR_EACH (const DescriptionOutcome, outcome, outcomes) {
        json_t *results = json_array();
        for (guint j = 0; j < outcome->results->len; j++)
            json_array_append_new(results, result_to_json(g_ptr_array_index(outcome->results, j)));
        json_array_append_new(
            list, json_pack("{so sb}", "results", results, "from_trial", outcome->from_trial));
    }
    g_autoptr(json_t) entry = json_pack("{sO so}", "dependencies", records, "outcomes", list);
    cache_store(run_cache->cache, run_cache->key, entry);
}

const char *run_cache_failure(const RunCache *run_cache, const Description *description) {
    return json_string_value(json_object_get(run_cache->failures, description->name));
}

void run_cache_store_failure(RunCache *run_cache, const Description *description,
                             const Script *script) {
    g_autofree char *text = script_encode(script);
    json_object_set_new(run_cache->failures, description->name, text_to_json(text));
    cache_store_unversioned(run_cache->cache, run_cache->failures_key, run_cache->failures);
}
