#include "tools/pipeline/threads_task.h"

#include "harness/threads/threads.h"
#include "tools/cache/cache.h"
#include "tools/pipeline/pool.h"

json_t *task_threads(const Task *task) {
    const JobInput *input = task->input;
    const Request *request = input->request;
    const ThreadsOptions options = {.build.preprocessor = request->preprocessor,
                                    .directory = input->folder,
                                    .seed = request->seed,
                                    .effort = request->effort,
                                    .is_brief = !request->describe_only,
                                    .no_model = request->no_model};
    g_autoptr(Arena) arena = arena_new();
    g_autoptr(GError) error = NULL;
    ThreadsReport report;
    if (!threads_test(arena, input->description, &options, &report, &error))
        return json_pack("{so si so*}", "error", bytes_to_json(error->message), "code", error->code,
                         "replay", report.replay ? bytes_to_json(report.replay) : NULL);
    return json_pack("{sb sb so so}", "tested", report.scenarios > 0, "real_threads",
                     report.real_threads, "summary", text_to_json(report.summary), "notes",
                     texts_to_json(report.notes));
}

typedef struct {
    Arena *arena;
    Task task;
    ThreadsAnswer answer;
} ThreadsJob;

static json_t *run_job(void *job) {
    return task_threads(&((ThreadsJob *)job)->task);
}

static void read_answer(Arena *arena, json_t *json, ThreadsAnswer *answer) {
    const char *replay = json_string_value(json_object_get(json, "replay"));
    const char *summary = json_string_value(json_object_get(json, "summary"));
    g_autoptr(Document) document = document_wrap(arena, json);
    answer->error = error_from_json(json);
    answer->replay = replay ? arena_own(arena, g_strcompress(replay), g_free) : NULL;
    answer->tested = json_is_true(json_object_get(json, "tested"));
    answer->summary = summary ? arena_strdup(arena, summary) : NULL;
    item_texts(item_get(document_root(document), "notes"), answer->notes);
}

static void finish_job(void *data, const JobReport *report) {
    ThreadsJob *job = data;
    if (report->end == JOB_ANSWERED)
        read_answer(job->arena, report->answer, &job->answer);
    else if (report->end == JOB_CRASHED)
        fail_at(&job->answer.error, (Place){0}, "spex itself failed while running threads: %s",
                report->cause);
    else
        fail_at(&job->answer.error, (Place){0},
                "running threads was stopped after %.0f seconds; a longer --timeout allows more",
                request_limit(job->task.input->request, WORK_RUN));
}

ThreadsAnswer threads_run(Arena *arena, const Description *description, const Request *request) {
    g_autoptr(Pool) pool = pool_new(1);
    JobInput input = {.request = request, .description = description};
    GPtrArray *notes =
        arena_own(arena, g_ptr_array_new_with_free_func(g_free), (GDestroyNotify)g_ptr_array_unref);
    ThreadsJob job = {arena, {.input = &input}, {.notes = notes}};
    if (!description->implementation)
        fail_at(&job.answer.error, description->place,
                "there must be code to run, and `%s` has no `implementation`", description->name);
    else if ((input.folder = pool_add_folder(pool, &job.answer.error)))
        pool_add(pool, (Job){.run = run_job,
                             .finish = finish_job,
                             .data = &job,
                             .limit = request_limit(request, WORK_RUN)});
    while (pool_step(pool, 1))
        continue;
    return job.answer;
}
