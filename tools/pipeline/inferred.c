#include "tools/pipeline/inferred.h"

#include "gen_spex/result/caveats.h"
#include "gen_spex/synthesis/synthesis.h"

json_t *task_infer_model(const Task *task) {
    const JobInput *input = task->input;
    const Request *request = input->request;
    /* The other half of the limit is for an audit that is under way when time runs out. */
    const SynthesisOptions options = {.folder = input->folder,
                                      .preprocessor = request->preprocessor,
                                      .seed = request->seed,
                                      .effort = request->effort,
                                      .seconds = request_limit(request, WORK_RUN) / 2,
                                      .may_leave_out_writers = request->describe_only};
    return synthesis_run(input->description, &options);
}

const Request *inferred_request(Arena *arena, const JobInput *input, const json_t *model) {
    GPtrArray *pairs = arena_list(arena);
    ARRAY_FOR_EACH (const PairIndex, pair, input->pairs) {
        const Operation *a = description_op(input->description, pair->a);
        const Operation *b = description_op(input->description, pair->b);
        if (inferred_model_covers(model, a) && inferred_model_covers(model, b))
            g_ptr_array_add(pairs, arena_printf(arena, "%s,%s", a->name, b->name));
    }
    Request *request = arena_alloc(arena, Request, 1);
    *request = *input->request;
    request->no_model = false;
    request->pairs = pairs;
    request->views_by_name = NULL;
    if (request->views != VIEWS_ALL || input->request->views_by_name ||
        !inferred_model_covers_all(model))
        request->views = request_views(input->request, input->description);
    return pairs->len ? request : NULL;
}

void inferred_mark_pair(const json_t *answer, const Description *description, Pair *pair) {
    pair->evidence = EVIDENCE_TESTED;
    const json_t *notes = json_object_get(json_object_get(answer, "pair_notes"),
                                          description_op(description, pair->a)->name);
    notes = json_object_get(notes, description_op(description, pair->b)->name);
    for (size_t i = 0; i < json_array_size(notes) && !g_str_equal(pair->condition, "false"); i++)
        pair_note(pair, "%s", json_string_value(json_array_get(notes, i)));
}

static void add_sentence(GPtrArray *sentences, const json_t *sentence) {
    if (sentence && !g_ptr_array_find_with_equal_func(sentences, json_string_value(sentence),
                                                      g_str_equal, NULL))
        g_ptr_array_add(sentences, g_strdup(json_string_value(sentence)));
}

static void add_sentences(GPtrArray *sentences, const json_t *list) {
    for (size_t i = 0; i < json_array_size(list); i++)
        add_sentence(sentences, json_array_get(list, i));
}

void inferred_mark_result(const json_t *answer, Result *result) {
    result->inferred = json_incref(json_object_get(answer, "model"));
    add_sentences(result->notes, json_object_get(answer, "notes"));
    add_sentences(result->bounds, json_object_get(answer, "bounds"));
    if (result->view != VIEW_STATE || inferred_model_covers_all(result->inferred))
        return;
    GPtrArray *names = arena_list(result->arena);
    const char *name;
    json_t *reason;
    json_object_foreach(json_object_get(result->inferred, "unfit"), name, reason) {
        g_ptr_array_add(names, arena_printf(result->arena, "`%s`", name));
    }
    g_ptr_array_add(result->notes,
                    g_strdup_printf("this view leaves out %s, which the model does not cover",
                                    caveats_list(result->arena, names, names->len)));
}

void inferred_add_suspicion(const json_t *answer, Result *result) {
    add_sentence(result->notes, json_object_get(answer, "suspicion"));
}

GError *inferred_no_model_error(const json_t *answer, const Description *description) {
    const char *reason = json_string_value(json_object_get(answer, "reason"));
    const char *suspicion = json_string_value(json_object_get(answer, "suspicion"));
    return g_error_new(SPEX_ERROR, ERROR_INPUT, "no model was found for `%s`: %s%s%s",
                       description->name, reason ? reason : "the code departs from the best guess",
                       suspicion ? "\n" : "", suspicion ? suspicion : "");
}
