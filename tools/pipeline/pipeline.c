#include "tools/pipeline/pipeline.h"

#include "tools/cache/dependencies.h"
#include "tools/pipeline/job_plan.h"
#include "tools/pipeline/run_cache.h"

static const double progress_seconds = 0.2; /* often enough to look alive */
static const double save_seconds = 1; /* the most finished work that stopping a run can lose */

/* The work on one file. */
typedef struct {
    const char *path;
    RunCache *run_cache; /* NULL with no cache */
    GPtrArray *read;     /* of strings: the file, and those that the reader opened */
    GPtrArray *outcomes; /* of DescriptionOutcome *, one for each description */
    GPtrArray *plans;    /* of JobPlan *, likewise; none if the cache answered, or reading failed */
} File;

typedef struct {
    const Request *request;
    const Listener *listener;
    Pool *pool;
    Cache *cache;
    Smt *smt;
    long plans;          /* how many have been made */
    gint64 started;      /* dependencies_clock, before the first file was read; 0 with no cache */
    GPtrArray *files;    /* of File * */
    guint delivered;     /* how many of them */
    GPtrArray *outcomes; /* of those files */
} Pipeline;

static void file_free(File *file) {
    g_ptr_array_unref(file->plans);
    g_ptr_array_unref(file->outcomes);
    g_ptr_array_unref(file->read);
    g_clear_pointer(&file->run_cache, run_cache_free);
    g_free(file);
}

static void add_plan(Pipeline *pipeline, File *file, const char *path, GPtrArray *descriptions,
                     guint index) {
    const Description *description = g_ptr_array_index(descriptions, index);
    DescriptionOutcome *outcome = outcome_new(path);
    g_ptr_array_add(file->outcomes, outcome);
    arena_own(outcome->arena, g_ptr_array_ref(descriptions), (GDestroyNotify)g_ptr_array_unref);
    outcome->description = description;
    const JobInput input = {
        .request = pipeline->request,
        .description = description,
        .started = pipeline->started,
        .read = file->read,
        .last_failure = file->run_cache ? run_cache_failure(file->run_cache, description) : NULL,
    };
    g_ptr_array_add(file->plans, job_plan_new(&input, pipeline->pool, pipeline->plans++,
                                              pipeline->cache, outcome));
}

static void read_file(Pipeline *pipeline, File *file, const char *path) {
    if (pipeline->cache && !pipeline->started)
        pipeline->started = dependencies_clock();
    g_autofree char *here = g_get_current_dir();
    g_ptr_array_add(file->read,
                    g_path_is_absolute(path) ? g_strdup(path) : g_build_filename(here, path, NULL));
    const char *build_folder = pipeline->request->library.build_folder;
    if (build_folder)
        g_ptr_array_add(file->read, g_build_filename(build_folder, "compile_commands.json", NULL));
    file->outcomes = g_ptr_array_new_with_free_func((GDestroyNotify)outcome_free);
    GError *error = NULL;
    g_autoptr(GPtrArray) descriptions = request_read(pipeline->request, path, file->read, &error);
    for (guint i = 0; descriptions && i < descriptions->len; i++)
        add_plan(pipeline, file, path, descriptions, i);
    if (!descriptions) {
        DescriptionOutcome *outcome = outcome_new(path);
        outcome->error = error;
        g_ptr_array_add(file->outcomes, outcome);
    }
}

static void open_file(Pipeline *pipeline, const char *path) {
    File *file = g_new(File, 1);
    *file = (File){
        .path = path,
        .run_cache =
            pipeline->cache ? run_cache_new(pipeline->cache, pipeline->request, path) : NULL,
        .read = g_ptr_array_new_with_free_func(g_free),
        .plans = g_ptr_array_new_with_free_func((GDestroyNotify)job_plan_free),
    };
    g_ptr_array_add(pipeline->files, file);
    file->outcomes = file->run_cache ? run_cache_outcomes(file->run_cache) : NULL;
    if (!file->outcomes)
        read_file(pipeline, file, path);
}

/* The context is made here and never used, so every job starts from the same one. */
static void start_proofs(Pipeline *pipeline, const File *file) {
    LIST_FOR_EACH (JobPlan, plan, file->plans) {
        if (!job_plan_needs_solver(plan))
            continue;
        pipeline->smt = pipeline->smt ? pipeline->smt : smt_new();
        job_plan_prove(plan, pipeline->smt);
    }
}

/* The records of all that the file's outcomes came from; NULL if they should not be used again. */
static json_t *dependencies_of(const File *file, gint64 started) {
    g_autoptr(json_t) list = json_array();
    for (guint i = 0; i < file->plans->len; i++) {
        const DescriptionOutcome *outcome = g_ptr_array_index(file->outcomes, i);
        json_t *built = job_plan_dependencies(g_ptr_array_index(file->plans, i));
        if (outcome->error || outcome_timed_out(outcome) ||
            (outcome->description->implementation && json_array_append(list, built) != 0))
            return NULL;
    }
    if (json_array_size(list) > 0) /* the record of a build covers what the reader opened */
        return g_steal_pointer(&list);
    g_autoptr(Dependencies) dependencies = dependencies_new(started);
    for (guint i = 0; i < file->read->len; i++)
        dependencies_add_file(dependencies, g_ptr_array_index(file->read, i));
    return json_pack("[o]", dependencies_record(dependencies));
}

static void store_in_cache(const File *file, gint64 started) {
    LIST_FOR_EACH (const DescriptionOutcome, outcome, file->outcomes)
        if (outcome->failure)
            run_cache_store_failure(file->run_cache, outcome->description, outcome->failure);
    g_autoptr(json_t) records = dependencies_of(file, started);
    if (records)
        run_cache_store_outcomes(file->run_cache, file->outcomes, records);
}

static bool file_is_done(const File *file) {
    for (guint i = 0; i < file->plans->len; i++)
        if (!job_plan_is_done(g_ptr_array_index(file->plans, i)))
            return false;
    return true;
}

static void deliver(Pipeline *pipeline) {
    const Listener *listener = pipeline->listener;
    for (; pipeline->delivered < pipeline->files->len; pipeline->delivered++) {
        File *file = g_ptr_array_index(pipeline->files, pipeline->delivered);
        if (!file_is_done(file))
            return;
        if (file->run_cache && file->plans->len > 0)
            store_in_cache(file, pipeline->started);
        while (file->outcomes->len > 0) {
            DescriptionOutcome *outcome = g_ptr_array_steal_index(file->outcomes, 0);
            g_ptr_array_add(pipeline->outcomes, outcome);
            if (listener->outcome)
                listener->outcome(listener->data, outcome);
        }
    }
}

static void report_progress(const Pipeline *pipeline) {
    RunState state = {0};
    LIST_FOR_EACH (const File, file, pipeline->files)
        LIST_FOR_EACH (const JobPlan, plan, file->plans) {
            job_plan_count_pairs(plan, &state.pairs_done, &state.pairs);
            if (!state.activity) {
                state.path = file->path;
                state.activity = job_plan_activity(plan);
            }
        }
    if (state.activity)
        pipeline->listener->progress(pipeline->listener->data, &state);
}

static void save_pairs(const Pipeline *pipeline) {
    LIST_FOR_EACH (const File, file, pipeline->files)
        LIST_FOR_EACH (const JobPlan, plan, file->plans)
            job_plan_save(plan);
}

/* Whether `seconds` have passed since *last, which is then set to now. */
static bool is_due(gint64 *last, double seconds) {
    const gint64 now = g_get_monotonic_time();
    const bool due = (double)(now - *last) >= seconds * G_USEC_PER_SEC;
    *last = due ? now : *last;
    return due;
}

static void run_jobs(Pipeline *pipeline) {
    gint64 reported = g_get_monotonic_time(), saved = reported;
    do {
        deliver(pipeline);
        if (pipeline->listener->progress && is_due(&reported, progress_seconds))
            report_progress(pipeline);
        if (is_due(&saved, save_seconds))
            save_pairs(pipeline);
    } while (pool_step(pipeline->pool, progress_seconds));
    deliver(pipeline);
}

GPtrArray *pipeline_run(const GPtrArray *paths, const Request *request, const Listener *listener) {
    g_autoptr(Cache) cache = request->cache ? cache_new(request->cache, CACHE_BYTES_MAX) : NULL;
    g_autoptr(GPtrArray) files = g_ptr_array_new_with_free_func((GDestroyNotify)file_free);
    g_autoptr(Pool) pool = pool_new(request->jobs);
    Pipeline pipeline = {
        .request = request,
        .listener = listener,
        .pool = pool,
        .cache = cache,
        .files = files,
        .outcomes = g_ptr_array_new_with_free_func((GDestroyNotify)outcome_free),
    };
    /* Compilers start first, and run while other files are read and the solver is set up. */
    for (guint i = 0; i < paths->len; i++) {
        open_file(&pipeline, g_ptr_array_index(paths, i));
        pool_step(pool, 0);
    }
    for (guint i = 0; i < files->len; i++)
        start_proofs(&pipeline, g_ptr_array_index(files, i));
    run_jobs(&pipeline);
    g_clear_pointer(&pipeline.smt, smt_free);
    return pipeline.outcomes;
}
