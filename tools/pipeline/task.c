#include "tools/pipeline/task.h"

#include "gen_spex/result/pair_json.h"
#include "gen_spex/spaces/inference.h"
#include "tools/cache/cache.h"
#include "tools/cache/provenance.h"
#include "tools/pipeline/audit_notes.h"

#include <string.h>

json_t *task_failure(const GError *error, const CodeOracle *session) {
    json_t *answer =
        json_pack("{so si}", "error", bytes_to_json(error->message), "code", error->code);
    const Script *script = session ? code_oracle_failure(session) : NULL;
    g_autofree char *text = script ? script_encode(script) : NULL;
    object_put(answer, "script", text_to_json(text));
    return answer;
}

GError *error_from_json(const json_t *answer) {
    const char *escaped = json_string_value(json_object_get(answer, "error"));
    g_autofree char *message = escaped ? g_strcompress(escaped) : NULL;
    const int code = (int)json_integer_value(json_object_get(answer, "code"));
    return message ? g_error_new_literal(SPEX_ERROR, code, message) : NULL;
}

static CodeOracle *open_session(const JobInput *input) {
    return input->folder ? code_oracle_new(input->description, input->folder) : NULL;
}

json_t *task_build(const Task *task) {
    const JobInput *input = task->input;
    const BuildOptions options = {input->request->preprocessor, input->request->sanitize};
    g_autoptr(GPtrArray) inputs =
        input->request->cache ? g_ptr_array_new_with_free_func(g_free) : NULL;
    g_autoptr(GError) error = NULL;
    if (!harness_build(input->description, &options, input->folder, inputs, &error))
        return task_failure(error, NULL);
    json_t *answer = json_object();
    if (inputs) {
        for (guint i = 0; i < input->read->len; i++)
            g_ptr_array_add(inputs, g_strdup(g_ptr_array_index(input->read, i)));
        object_put(
            answer, "footprint",
            provenance_record(input->description, &options, input->folder, inputs, input->started));
    }
    return answer;
}

static Inference inference_of(const Task *task, CodeOracle *session) {
    const JobInput *input = task->input;
    return (Inference){.description = input->description,
                       .facts = input->facts,
                       .view = task->view,
                       .timeout = input->request->timeout,
                       .session = session};
}

json_t *task_validate(const Task *task) {
    Inference inference = inference_of(task, NULL);
    g_autoptr(GError) error = NULL;
    const gint64 start = g_get_monotonic_time();
    if (!infer_validate(task->input->smt, &inference, &error))
        return task_failure(error, NULL);
    const double seconds = (double)(g_get_monotonic_time() - start) / G_USEC_PER_SEC;
    g_autofree char *facts =
        g_base64_encode((const guchar *)&inference.facts, sizeof inference.facts);
    const bool hurried = seconds >= inference.timeout || inference.facts.invariant_unproved;
    return json_pack("{ss sb}", "facts", facts, "hurried", hurried);
}

void facts_from_json(const json_t *answer, Facts *facts) {
    gsize size = 0;
    g_autofree guchar *bytes =
        g_base64_decode(json_string_value(json_object_get(answer, "facts")), &size);
    memcpy(facts, bytes, MIN(size, sizeof *facts));
}

/* The pair_cache hold for any code that answers as the model does, and code_oracle_ask fails
 * otherwise. */
static bool ask_again(const JobInput *input, CodeOracle *session, GError **error) {
    for (guint i = 0; i < input->asked->len; i++) {
        const char *text = g_ptr_array_index(input->asked, i);
        g_autoptr(Execution) execution = execution_decode(input->description, text);
        bool commutes;
        if (!execution)
            return fail_at(error, (Place){0}, "a cached question does not fit; use --no-cache");
        if (!code_oracle_ask(session, execution, &commutes, error))
            return false;
    }
    return true;
}

json_t *task_audit(const Task *task) {
    const JobInput *input = task->input;
    g_autoptr(CodeOracle) session = open_session(input);
    g_autoptr(Script) remembered =
        input->remembered ? script_decode(input->description, input->remembered) : NULL;
    const AuditOptions options = {input->request->seed, input->request->effort, remembered};
    AuditReport report = {0};
    g_autoptr(GError) error = NULL;
    if (!audit_run(session, &options, &report, &error) || !ask_again(input, session, &error))
        return task_failure(error, session);
    g_autoptr(GPtrArray) notes = audit_notes(input->description, &report);
    return json_pack("{so sb}", "notes", texts_to_json(notes), "hurried", report.cut_short);
}

json_t *task_pair(const Task *task) {
    g_autoptr(CodeOracle) session = open_session(task->input);
    const Inference inference = inference_of(task, session);
    g_autoptr(GError) error = NULL;
    g_autoptr(Pair) pair =
        infer_pair(task->input->smt, &inference, task->pair.a, task->pair.b, &error);
    return pair ? json_pack("{s[o]}", "pairs", pair_to_record(inference.description, pair))
                : task_failure(error, session);
}
