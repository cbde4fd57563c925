#include "tools/pipeline/task.h"

#include "gen_spex/result/pair_json.h"
#include "gen_spex/spaces/tested/exploration.h"
#include "harness/audit/audit.h"
#include "harness/explore/trial/trial.h"
#include "harness/run/coverage.h"
#include "tools/cache/build_dependencies.h"
#include "tools/cache/cache.h"
#include "tools/pipeline/pool.h"
#include "tools/pipeline/query.h"

#include <string.h>

/* The answer of a task that failed. `script` may be NULL. */
static json_t *failure(const GError *error, const Script *script) {
    g_autofree char *text = script ? script_encode(script) : NULL;
    return json_pack("{so si so*}", "error", bytes_to_json(error->message), "code", error->code,
                     "script", text_to_json(text));
}

GError *error_from_json(const json_t *answer) {
    const char *escaped = json_string_value(json_object_get(answer, "error"));
    g_autofree char *message = escaped ? g_strcompress(escaped) : NULL;
    const int code = (int)json_integer_value(json_object_get(answer, "code"));
    return message ? g_error_new_literal(SPEX_ERROR, code, message) : NULL;
}

static CodeOracle *open_oracle(const JobInput *input) {
    return input->folder ? code_oracle_new(input->description, input->folder) : NULL;
}

json_t *task_trial(const Task *task) {
    const JobInput *input = task->input;
    const BuildOptions options = request_build_options(input->request);
    /* The other half is for its compiler, and for the call that is under way when time runs out. */
    const double seconds = request_limit(input->request, WORK_BUILD) / 2;
    g_autoptr(GError) error = NULL;
    g_autofree char *decision =
        trial_run(input->description, &options, input->folder, seconds, &error);
    return decision ? json_pack("{so}", "decision", bytes_to_json(decision)) : failure(error, NULL);
}

Description *description_from_trial(const json_t *answer, const JobInput *input, GError **error) {
    g_autofree char *decision =
        g_strcompress(json_string_value(json_object_get(answer, "decision")));
    trial_add_inputs(decision, input->read);
    return trial_settle(input->description, decision, error);
}

json_t *task_build(const Task *task) {
    const JobInput *input = task->input;
    BuildOptions options = request_build_options(input->request);
    /* For the audit, also of an inferred model. Exploring builds a traced copy of its own. */
    if (!request_is_model_free(input->request, input->description) ||
        request_infers(input->request, input->description))
        options.instrument = INSTRUMENT_CODE;
    g_autoptr(GPtrArray) inputs =
        input->request->cache ? g_ptr_array_new_with_free_func(g_free) : NULL;
    g_autoptr(GError) error = NULL;
    if (!harness_build(input->description, &options, input->folder, inputs, &error))
        return failure(error, NULL);
    json_t *answer = json_object();
    if (inputs) {
        for (guint i = 0; i < input->read->len; i++)
            g_ptr_array_add(inputs, g_strdup(g_ptr_array_index(input->read, i)));
        object_put(answer, "dependencies",
                   build_dependencies_record(input->description, &options, input->folder, inputs,
                                             input->started));
    }
    return answer;
}

static Inference inference_of(const Task *task, CodeOracle *oracle) {
    const JobInput *input = task->input;
    return (Inference){.description = input->description,
                       .facts = input->facts,
                       .view = task->view,
                       .timeout = input->request->timeout,
                       .oracle = oracle,
                       .movers = input->request->movers};
}

json_t *task_validate(const Task *task) {
    Inference inference = inference_of(task, NULL);
    g_autoptr(GError) error = NULL;
    const gint64 start = g_get_monotonic_time();
    if (!infer_validate(task->input->smt, &inference, &error))
        return failure(error, NULL);
    const double seconds = (double)(g_get_monotonic_time() - start) / G_USEC_PER_SEC;
    g_autofree char *facts =
        g_base64_encode((const guchar *)&inference.facts, sizeof inference.facts);
    const bool timed_out = seconds >= inference.timeout || inference.facts.invariant_unproved;
    return json_pack("{ss sb}", "facts", facts, "timed_out", timed_out);
}

void facts_from_json(const json_t *answer, Facts *facts) {
    gsize size = 0;
    g_autofree guchar *bytes =
        g_base64_decode(json_string_value(json_object_get(answer, "facts")), &size);
    memcpy(facts, bytes, MIN(size, sizeof *facts));
}

/* Cached pairs hold for any code that answers as the model does, and code_oracle_ask fails
 * otherwise. */
static bool ask_again(const JobInput *input, CodeOracle *oracle, GError **error) {
    LIST_FOR_EACH (const char, text, input->asked) {
        g_autoptr(Execution) execution = execution_decode(input->description, text);
        bool commutes;
        if (!execution)
            return fail_at(error, (Place){0}, "a cached question does not fit; use --no-cache");
        if (!code_oracle_ask(oracle, execution, &commutes, error))
            return false;
    }
    return true;
}

/* A sentence for each thing that an audit that found nothing left untested. */
static GPtrArray *audit_notes(const Description *description, const AuditReport *report) {
    GPtrArray *notes = g_ptr_array_new_with_free_func(g_free);
    if (report->left_out_overflow)
        g_ptr_array_add(notes, g_strdup("the conditions do not cover values that overflow their "
                                        "signed C types, which C leaves undefined"));
    if (report->kept_globals)
        g_ptr_array_add(notes, g_strdup("the code keeps state from one object to the next, so the "
                                        "conditions hold only for the first object of a process"));
    if (report->cut_short)
        g_ptr_array_add(notes, g_strdup("the code is so slow that the audit was cut short"));
    if (report->never_called)
        g_ptr_array_add(notes,
                        g_strdup_printf("the audit never met the `requires` of `%s`, so it "
                                        "did not test that operation",
                                        description_op(description, report->uncalled)->name));
    return notes;
}

static json_t *places_to_json(const GArray *places) {
    json_t *list = json_array();
    ARRAY_FOR_EACH (const CodePlace, place, places) {
        /* A result holds no folder of this machine. */
        g_autofree char *file = place->file && g_path_is_absolute(place->file)
                                    ? g_path_get_basename(place->file)
                                    : g_strdup(place->file);
        json_array_append_new(list,
                              json_pack("{so so* si}", "function", text_to_json(place->function),
                                        "file", text_to_json(file), "line", (int)place->line));
    }
    return list;
}

/* As a result holds it; NULL if the code was not traced. */
static json_t *coverage_to_json(Arena *arena, const Coverage *coverage) {
    if (!coverage || !coverage->traced)
        return NULL;
    return json_pack("{sI so so so so*}", "functions", (json_int_t)coverage->functions,
                     "functions_never_run", places_to_json(coverage->unrun_functions),
                     "lines_never_run", places_to_json(coverage->unrun_lines), "prebuilt",
                     texts_to_json(coverage->prebuilt), "summary",
                     text_to_json(coverage_unrun_note(arena, coverage)));
}

json_t *task_audit(const Task *task) {
    const JobInput *input = task->input;
    g_autoptr(CodeOracle) oracle = open_oracle(input);
    g_autoptr(Script) last_failure =
        input->last_failure ? script_decode(input->description, input->last_failure) : NULL;
    const AuditOptions options = {input->request->seed, input->request->effort, last_failure};
    AuditReport report = {0};
    g_autoptr(GError) error = NULL;
    if (!audit_run(oracle, &options, &report, &error) || !ask_again(input, oracle, &error))
        return failure(error, code_oracle_failure(oracle));
    g_autoptr(GPtrArray) notes = audit_notes(input->description, &report);
    g_autoptr(Arena) arena = arena_new();
    const Coverage *coverage = coverage_of(arena, oracle->runner);
    const char *unseen = coverage_unseen_note(arena, coverage);
    if (unseen)
        g_ptr_array_add(notes, g_strdup(unseen));
    return json_pack("{so sb so*}", "notes", texts_to_json(notes), "timed_out", report.cut_short,
                     "coverage", coverage_to_json(arena, coverage));
}

json_t *task_pair(const Task *task) {
    g_autoptr(CodeOracle) oracle = open_oracle(task->input);
    const Inference inference = inference_of(task, oracle);
    g_autoptr(GError) error = NULL;
    g_autoptr(Pair) pair =
        infer_pair(task->input->smt, &inference, task->pair.a, task->pair.b, &error);
    return pair ? json_pack("{s[o]}", "pairs", pair_to_record(inference.description, pair))
                : failure(error, oracle ? code_oracle_failure(oracle) : NULL);
}

static Exploration *exploration_of(Arena *arena, const JobInput *input) {
    const Request *request = input->request;
    const ExploreOptions options = {.folder = input->folder,
                                    .preprocessor = request->preprocessor,
                                    .seed = request->seed,
                                    .effort = request->effort,
                                    .timeout = request->timeout,
                                    .movers = request->movers};
    return exploration_new(arena, input->description, &options);
}

/* The part that holds `pairs` (of Pair *) from `from` on. */
static json_t *explored_part(const Task *task, const Exploration *exploration,
                             const GPtrArray *pairs, guint from) {
    json_t *records = json_array();
    for (guint i = from; i < pairs->len; i++) {
        exploration_revise(exploration, pairs->pdata[i]);
        json_array_append_new(records, pair_to_record(task->input->description, pairs->pdata[i]));
    }
    const GError *finding = exploration_finding(exploration);
    return json_pack("{so sb so sI sb so*}", "pairs", records, "replaces", from == 0, "bounds",
                     texts_to_json(exploration_bounds(exploration)), "executions",
                     (json_int_t)exploration_executions(exploration), "changed_midway",
                     exploration_changed_midway(exploration), "finding",
                     finding ? failure(finding, exploration_failure(exploration)) : NULL);
}

json_t *task_explore(const Task *task) {
    const JobInput *input = task->input;
    g_autoptr(Arena) arena = arena_new();
    Exploration *exploration = exploration_of(arena, input);
    exploration_go_on(exploration, input->last_failure);
    g_autoptr(GPtrArray) pairs = g_ptr_array_new_with_free_func((GDestroyNotify)pair_free);
    for (size_t i = task->share; i < input->pairs->len; i += task->shares) {
        const PairIndex index = g_array_index(input->pairs, PairIndex, i);
        g_autoptr(GError) error = NULL;
        Pair *pair = exploration_pair(exploration, task->view, index.a, index.b, &error);
        if (!pair)
            return failure(error, exploration_failure(exploration));
        g_ptr_array_add(pairs, pair);
        const bool changed = exploration_changed_midway(exploration);
        g_autoptr(json_t) part =
            explored_part(task, exploration, pairs, changed ? 0 : pairs->len - 1);
        pool_send_part(part);
        if (changed && task->shares > 1) /* one job will do it all again */
            break;
    }
    json_t *answer = explored_part(task, exploration, pairs, 0);
    object_put(answer, "coverage", coverage_to_json(arena, exploration_coverage(exploration)));
    return answer;
}

json_t *task_query(const Task *task) {
    const JobInput *input = task->input;
    const Request *request = input->request;
    const size_t a = description_find_op(input->description, request->query->a, NULL)->index;
    const size_t b = description_find_op(input->description, request->query->b, NULL)->index;
    const bool model_free = request_is_model_free(request, input->description);
    g_autoptr(CodeOracle) oracle = model_free ? NULL : open_oracle(input);
    const Inference inference = inference_of(task, oracle);
    g_autoptr(Pair) pair = pair_new(a, b);
    pair->evidence = model_free ? EVIDENCE_TESTED : EVIDENCE_PROVED;
    g_autoptr(Arena) arena = arena_new();
    g_autoptr(GError) error = NULL;
    Exploration *exploration = model_free ? exploration_of(arena, input) : NULL;
    Space *space = model_free ? exploration_space(exploration, arena, task->view, a, b, &error)
                              : infer_space(input->smt, arena, &inference, a, b);
    json_t *answer = error ? NULL : query_run(request, &inference, space, pair, &error);
    if (answer && model_free)
        object_put(answer, "bounds", texts_to_json(exploration_bounds(exploration)));
    return answer ? answer : failure(error, NULL);
}
