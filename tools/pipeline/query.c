#include "tools/pipeline/query.h"

#include "harness/triage/replay.h"
#include "tools/cache/cache.h"

#include <string.h>

static const char *cell_text(const char *results, const ExampleRow *row) {
    return *results || g_str_has_suffix(row->call, "more calls") ? results : "-";
}

static void append_rows(GString *out, const Example *example, bool mark_order, bool colour) {
    const char *heads[] = {mark_order && !example->b_first ? "a, then b (seen)" : "a, then b",
                           mark_order && example->b_first ? "b, then a (seen)" : "b, then a"};
    int widths[] = {0, (int)strlen(heads[0]), (int)strlen(heads[1])};
    ARRAY_FOR_EACH (const ExampleRow, row, example->rows) {
        const char *cells[] = {row->call, row->ab, row->ba};
        for (size_t column = 0; column < G_N_ELEMENTS(cells); column++)
            widths[column] = MAX(widths[column], (int)strlen(cells[column]));
    }
    g_string_append_printf(out, "    %*s   %-*s   %s\n", widths[0], "", widths[1], heads[0],
                           heads[1]);
    ARRAY_FOR_EACH (const ExampleRow, row, example->rows) {
        g_autofree char *line = g_strdup_printf(
            "%-*s   %-*s   %-*s   %s", widths[0], row->call, widths[1], cell_text(row->ab, row),
            widths[2], cell_text(row->ba, row), row->differs ? "<- differs" : "");
        g_string_append_printf(out,
                               colour && row->differs ? "    \033[1;31m%s\033[0m\n" : "    %s\n",
                               g_strchomp(line));
    }
}

static json_t *examples_text(Space *space, View view, const GPtrArray *shown, bool colour) {
    g_autoptr(GString) out = g_string_new(NULL);
    LIST_FOR_EACH (const TitledSample, item, shown) {
        g_autoptr(Example) example = space->class->show(space, item->sample);
        if (!example)
            continue;
        g_string_append_printf(out, "\n%s:\n", item->title);
        if (item->sample->execution)
            g_string_append_printf(out, "    %s%s\n",
                                   *example->setup ? "after " : "on a new object", example->setup);
        if (*example->state)
            g_string_append_printf(out, "    where %s\n", example->state);
        append_rows(out, example, view == VIEW_CALLS && !example->commutes, colour);
    }
    return bytes_to_json(out->str);
}

static json_t *replay_text(const Request *request, const Description *description,
                           const GPtrArray *shown) {
    g_autoptr(GPtrArray) executions = g_ptr_array_new();
    g_autoptr(GPtrArray) titles = g_ptr_array_new();
    LIST_FOR_EACH (const TitledSample, item, shown) {
        g_ptr_array_add(executions, (Execution *)item->sample->execution);
        g_ptr_array_add(titles, (char *)item->title);
    }
    const BuildOptions options = request_build_options(request);
    g_autofree char *program = replay_executions(description, &options, executions, titles);
    return bytes_to_json(program);
}

json_t *query_run(const Request *request, const Inference *inference, Space *space, Pair *pair,
                  GError **error) {
    const PairQuery *query = request->query;
    Verification found = {VERDICT_UNDECIDED, NULL};
    if (query->condition) {
        const Snippet condition = snippet_whole(space->arena, "CONDITION", query->condition);
        if (!verify_condition(space, pair, &condition, &found, error))
            return NULL;
    } else {
        found.examples = explain_pair(space, pair, error);
        if (!found.examples)
            return NULL;
    }
    infer_note_unproved(inference, space, pair);
    json_t *answer = json_pack(
        "{so si si si so}", "condition", bytes_to_json(pair->condition), "verdict",
        (int)found.verdict, "evidence", (int)pair->evidence, "precision", (int)pair->precision,
        "examples", examples_text(space, inference->view, found.examples, query->colour));
    object_put(answer, "notes", texts_to_json(pair->notes));
    if (query->wants_replay && found.examples->len > 0)
        object_put(answer, "replay", replay_text(request, inference->description, found.examples));
    return answer;
}

static const char *text_at(const DescriptionOutcome *outcome, const char *key) {
    const char *escaped = json_string_value(json_object_get(outcome->answer, key));
    return escaped ? arena_own(outcome->arena, g_strcompress(escaped), g_free) : NULL;
}

static int number_at(const DescriptionOutcome *outcome, const char *key) {
    return (int)json_integer_value(json_object_get(outcome->answer, key));
}

QueryAnswer query_answer(const DescriptionOutcome *outcome) {
    const Result *result = g_ptr_array_index(outcome->results, 0);
    GPtrArray *notes = arena_list(outcome->arena);
    g_ptr_array_extend(notes, result->notes, NULL, NULL);
    if (!outcome->answer) {
        const Pair *unknown = g_ptr_array_index(result->pairs, 0);
        g_ptr_array_extend(notes, unknown->notes, NULL, NULL);
        return (QueryAnswer){
            "false", VERDICT_UNDECIDED, unknown->evidence, unknown->precision, notes, "", NULL,
        };
    }
    const json_t *own = json_object_get(outcome->answer, "notes");
    for (size_t i = 0; i < json_array_size(own); i++)
        g_ptr_array_add(notes, (char *)json_string_value(json_array_get(own, i)));
    return (QueryAnswer){
        text_at(outcome, "condition"),
        (Verdict)number_at(outcome, "verdict"),
        (Evidence)number_at(outcome, "evidence"),
        (Precision)number_at(outcome, "precision"),
        notes,
        text_at(outcome, "examples"),
        text_at(outcome, "replay"),
    };
}
