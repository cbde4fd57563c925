/* The job that learns a description from its code alone. */
#include "tools/pipeline/task.h"

#include "gen_spex/result/pair_json.h"
#include "gen_spex/spaces/tested/exploration.h"

static json_t *exploring_failure(const Exploration *exploration, const GError *error) {
    json_t *answer = task_failure(error, NULL);
    const Script *script = exploration_failure(exploration);
    g_autofree char *text = script ? script_encode(script) : NULL;
    object_put(answer, "script", text_to_json(text));
    return answer;
}

json_t *task_explore(const Task *task) {
    const JobInput *input = task->input;
    const Request *request = input->request;
    const ExploreOptions options = {input->folder, request->preprocessor, request->seed,
                                    request->effort, request->timeout};
    g_autoptr(Arena) arena = arena_new();
    Exploration *exploration = exploration_new(arena, input->description, &options);
    json_t *records = arena_own(arena, json_array(), (GDestroyNotify)json_decref);
    for (guint i = 0; i < input->pairs->len; i++) {
        const PairIndex index = g_array_index(input->pairs, PairIndex, i);
        g_autoptr(GError) error = NULL;
        g_autoptr(Pair) pair = exploration_pair(exploration, task->view, index.a, index.b, &error);
        if (!pair)
            return exploring_failure(exploration, error);
        json_array_append_new(records, pair_to_record(input->description, pair));
    }
    return json_pack("{sO so}", "pairs", records, "bounds",
                     texts_to_json(exploration_bounds(exploration)));
}
