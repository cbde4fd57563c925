#include "tools/pipeline/outcome.h"

DescriptionOutcome *outcome_new(const char *path) {
    Arena *arena = arena_new();
    DescriptionOutcome *outcome = g_new(DescriptionOutcome, 1);
    *outcome = (DescriptionOutcome){
        .path = arena_strdup(arena, path),
        .results = g_ptr_array_new_with_free_func((GDestroyNotify)result_free),
        .arena = arena,
    };
    return outcome;
}

void outcome_free(DescriptionOutcome *outcome) {
    g_clear_pointer(&outcome->failure, script_free);
    json_decref(outcome->answer);
    json_decref(outcome->inferred);
    g_clear_error(&outcome->error);
    g_ptr_array_unref(outcome->results);
    arena_free(outcome->arena);
    g_free(outcome);
}

bool outcome_timed_out(const DescriptionOutcome *outcome) {
    for (guint i = 0; i < outcome->results->len; i++)
        if (result_timed_out(g_ptr_array_index(outcome->results, i)))
            return true;
    return false;
}
