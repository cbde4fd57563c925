#include "tools/pipeline/request.h"

#include "gen_spex/spaces/tested/exploration.h"

bool request_is_model_free(const Request *request, const Description *description) {
    return request->no_model || !(description->has_model || description->relational);
}

bool request_infers(const Request *request, const Description *description) {
    return request->infer && !request->query && request_is_model_free(request, description);
}

ViewSet request_views(const Request *request, const Description *description) {
    const ViewSet *named = request->views_by_name
                               ? g_hash_table_lookup(request->views_by_name, description->name)
                               : NULL;
    const ViewSet views = named ? *named : request->views;
    if (views == VIEWS_DEFAULT)
        return 1U << (description->relational ? VIEW_STATE : VIEW_CALLS);
    const ViewSet state = request_is_model_free(request, description) ? 0 : 1U << VIEW_STATE;
    return views == VIEWS_ALL ? 1U << VIEW_CALLS | 1U << VIEW_ARGS | state : views;
}

bool request_check(const Request *request, const Description *description, GError **error) {
    if (request->query && request->query->wants_replay && !description->implementation)
        return fail_at(error, (Place){0},
                       "--replay needs code to run, and %s has no `implementation`",
                       description->name);
    if (!request_is_model_free(request, description))
        return true;
    if (!description->implementation)
        return fail_at(error, description->place,
                       "with no model there must be code to test, and `%s` has no `implementation`",
                       description->name);
    if (request_views(request, description) & 1U << VIEW_STATE &&
        !request_infers(request, description))
        return fail_at(error, description->place,
                       "the `state` view speaks of a model's state, and `%s` is learned with no "
                       "model; use the `calls` or `args` view",
                       description->name);
    return exploration_check(description, error);
}

BuildOptions request_build_options(const Request *request) {
    return (BuildOptions){.preprocessor = request->preprocessor, .sanitize = request->sanitize};
}

double request_limit(const Request *request, WorkKind kind) {
    /* The solver is told the timeout, but can be slow to stop. */
    static const double grace_factor = 1.1, grace_seconds = 2;
    /* Half a build is of no use, so even the shortest timeout leaves time for a usual one. */
    static const double build_factor = 2, build_seconds = 30;
    /* The audit and exploring ration their own time, and then shrink what they have found. */
    static const double seconds_per_effort = 60;
    const double build = request->timeout * build_factor + build_seconds;
    switch (kind) {
    case WORK_SOLVE:
        return request->timeout * grace_factor + grace_seconds;
    case WORK_BUILD:
        return build;
    case WORK_RUN:
        return build + request->effort * seconds_per_effort;
    }
    g_assert_not_reached();
}

GArray *request_pairs(const Request *request, const Description *description, GError **error) {
    const size_t count = description->operations->len;
    g_autofree bool *named = g_new0(bool, count *count);
    PairIndex pair = {0};
    if (request->query)
        return pair_index_find(description, request->query->a, request->query->b, request->movers,
                               &pair, error)
                   ? g_array_append_val(g_array_new(FALSE, FALSE, sizeof pair), pair)
                   : NULL;
    for (guint i = 0; request->pairs && i < request->pairs->len; i++) {
        if (!pair_index_parse(description, g_ptr_array_index(request->pairs, i), request->movers,
                              &pair, error))
            return NULL;
        named[pair.a * count + pair.b] = true;
    }
    GArray *pairs = g_array_new(FALSE, FALSE, sizeof(PairIndex));
    for (pair.a = 0; pair.a < count; pair.a++)
        for (pair.b = request->movers ? 0 : pair.a; pair.b < count; pair.b++)
            if (!request->pairs || named[pair.a * count + pair.b])
                g_array_append_val(pairs, pair);
    return pairs;
}

GPtrArray *request_read(const Request *request, const char *path, GPtrArray *inputs,
                        GError **error) {
    const ReadOptions options = {.preprocessor = request->preprocessor,
                                 .inputs = inputs,
                                 .library = request->library,
                                 .ignore_tags = request->ignore_tags};
    g_autoptr(GPtrArray) descriptions = read_descriptions(path, &options, error);
    if (!descriptions)
        return NULL;
    g_autoptr(GString) names = g_string_new(NULL);
    for (guint i = 0; i < descriptions->len;) {
        const char *name = ((const Description *)descriptions->pdata[i])->name;
        g_string_append_printf(names, request->structure ? "%s`%s`" : "%s%s",
                               names->len ? ", " : "", name);
        if (!request->structure || g_str_equal(name, request->structure))
            i++;
        else
            g_ptr_array_remove_index(descriptions, i);
    }
    if (request->structure && descriptions->len == 0)
        fail_at(error, (Place){0}, "%s describes %s, and no `%s`", path, names->str,
                request->structure);
    else if ((request->query || request->describe_only) && descriptions->len > 1)
        fail_at(error, (Place){0},
                "%s describes several structures (%s); choose one with --structure", path,
                names->str);
    else
        return g_steal_pointer(&descriptions);
    return NULL;
}
