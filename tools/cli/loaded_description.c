#include "tools/cli/loaded_description.h"

#include "tools/cli/learning.h"
#include "tools/cli/output.h"
#include "tools/pipeline/pool.h"
#include "tools/pipeline/task.h"

static bool fail_on_several(const char *path, const GPtrArray *descriptions, GError **error) {
    g_autoptr(GString) names = g_string_new(NULL);
    for (guint i = 0; i < descriptions->len; i++)
        g_string_append_printf(names, "%s%s", i ? ", " : "",
                               ((const Description *)descriptions->pdata[i])->name);
    return fail_at(error, (Place){0},
                   "%s describes several structures (%s); choose one with --structure", path,
                   names->str);
}

LoadedDescription *loaded_description_load(const Arguments *arguments, const char *path,
                                           GError **error) {
    g_autoptr(LoadedDescription) loaded = g_new0(LoadedDescription, 1);
    loaded->arena = arena_new();
    loaded->request = learning_request(loaded->arena, arguments);
    const Request *request = &loaded->request;
    GPtrArray *descriptions = request_read(request, path, NULL, error);
    if (!arena_own(loaded->arena, descriptions, (GDestroyNotify)g_ptr_array_unref) ||
        (descriptions->len > 1 && !fail_on_several(path, descriptions, error)))
        return NULL;
    loaded->description = g_ptr_array_index(descriptions, 0);
    if (!request_check(request, loaded->description, error))
        return NULL;
    loaded->view = (View)g_bit_nth_lsf(request_views(request, loaded->description), -1);
    loaded->build = (BuildOptions){request->preprocessor, request->sanitize};
    learning_tell_assumptions(loaded->description->assumptions);
    return g_steal_pointer(&loaded);
}

void loaded_description_free(LoadedDescription *loaded) {
    arena_free(loaded->arena);
    g_free(loaded);
}

typedef struct {
    Task task;
    GError *error;
} Build;

static json_t *run_build(void *data) {
    return task_build(&((const Build *)data)->task);
}

static void finish_build(void *data, const JobReport *report) {
    Build *build = data;
    if (report->end == JOB_ANSWERED)
        build->error = error_from_json(report->answer);
    else
        fail_at(&build->error, (Place){0}, "spex itself failed while compiling: %s", report->cause);
}

/* As a job, so that the compiler is among the processes that end with spex. */
bool loaded_description_build(LoadedDescription *loaded, GError **error) {
    if (!loaded->description->implementation)
        return true;
    Pool *pool = arena_own(loaded->arena, pool_new(1), (GDestroyNotify)pool_free);
    loaded->folder = pool_add_folder(pool, error);
    if (!loaded->folder)
        return false;
    Request uncached = loaded->request;
    uncached.cache = NULL;
    const JobInput input = {
        .request = &uncached, .description = loaded->description, .folder = loaded->folder};
    Build build = {.task.input = &input};
    pool_add(pool, (Job){.run = run_build, .finish = finish_build, .data = &build});
    while (pool_step(pool, 1))
        continue;
    if (build.error) {
        g_propagate_error(error, build.error);
        return false;
    }
    loaded->session = arena_own(loaded->arena, code_oracle_new(loaded->description, input.folder),
                                (GDestroyNotify)code_oracle_free);
    return true;
}
