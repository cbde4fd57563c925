#include "tools/cli/pair_session.h"

#include "harness/triage/replay.h"
#include "tools/cli/options.h"
#include "tools/cli/output.h"
#include "tools/pipeline/audit_notes.h"

#include <string.h>
#include <unistd.h>

static const Option option_replay = {
    .name = "replay",
    .kind = OPTION_FILE,
    .value = "OUT.c",
    .help = "write a C program that runs what is shown on the real code"};

const Option *const pair_session_options[] = {&option_view,
                                              &option_replay,
                                              &option_structure,
                                              &option_include,
                                              &option_define,
                                              &option_timeout,
                                              &option_seed,
                                              &option_audit,
                                              &option_sanitize,
                                              &option_no_model,
                                              NULL};

static bool open_model(PairSession *pair_session, GError **error) {
    const LoadedDescription *loaded = pair_session->loaded;
    pair_session->smt = smt_new();
    pair_session->inference = (Inference){.description = loaded->description,
                                          .view = loaded->view,
                                          .timeout = loaded->request.timeout,
                                          .session = loaded->session};
    const AuditOptions audit = {.seed = loaded->request.seed, .effort = loaded->request.effort};
    AuditReport report = {0};
    if (!infer_validate(pair_session->smt, &pair_session->inference, error) ||
        (loaded->session && !audit_run(loaded->session, &audit, &report, error)))
        return false;
    g_autoptr(GPtrArray) notes = audit_notes(pair_session->inference.description, &report);
    for (guint i = 0; i < notes->len; i++)
        pair_note(pair_session->pair, "%s", (const char *)notes->pdata[i]);
    pair_session->space =
        infer_space(pair_session->smt, pair_session->arena, &pair_session->inference,
                    pair_session->a->index, pair_session->b->index);
    return true;
}

static bool open_code(PairSession *pair_session, GError **error) {
    const LoadedDescription *loaded = pair_session->loaded;
    const Request *request = &loaded->request;
    const ExploreOptions options = {loaded->folder, request->preprocessor, request->seed,
                                    request->effort, request->timeout};
    pair_session->exploration = exploration_new(pair_session->arena, loaded->description, &options);
    pair_session->pair->evidence = EVIDENCE_TESTED;
    pair_session->space =
        exploration_space(pair_session->exploration, pair_session->arena, loaded->view,
                          pair_session->a->index, pair_session->b->index, error);
    return pair_session->space != NULL;
}

static bool check_replayable(const PairSession *pair_session, const Arguments *arguments,
                             GError **error) {
    const Description *description = pair_session->loaded->description;
    return description->implementation || !option_given(arguments, &option_replay) ||
           fail_at(error, (Place){0}, "--replay needs code to run, and %s has no `implementation`",
                   description->name);
}

PairSession *pair_session_open(const Arguments *arguments, GError **error) {
    g_autoptr(PairSession) pair_session = g_new0(PairSession, 1);
    pair_session->arena = arena_new();
    pair_session->loaded =
        loaded_description_load(arguments, arguments_operand(arguments, 0), error);
    if (!pair_session->loaded)
        return NULL;
    const Description *description = pair_session->loaded->description;
    pair_session->a = description_find_op(description, arguments_operand(arguments, 1), error);
    pair_session->b = pair_session->a
                          ? description_find_op(description, arguments_operand(arguments, 2), error)
                          : NULL;
    if (!pair_session->b || !check_replayable(pair_session, arguments, error) ||
        !loaded_description_build(pair_session->loaded, error))
        return NULL;
    pair_session->pair = pair_new(pair_session->a->index, pair_session->b->index);
    const bool model_free = request_is_model_free(&pair_session->loaded->request, description);
    return (model_free ? open_code : open_model)(pair_session, error)
               ? g_steal_pointer(&pair_session)
               : NULL;
}

void pair_session_free(PairSession *pair_session) {
    arena_free(pair_session->arena);
    g_clear_pointer(&pair_session->pair, pair_free);
    g_clear_pointer(&pair_session->smt, smt_free);
    g_clear_pointer(&pair_session->loaded, loaded_description_free);
    g_free(pair_session);
}

GString *pair_session_heading(const PairSession *pair_session) {
    const LoadedDescription *loaded = pair_session->loaded;
    GString *out = g_string_new(NULL);
    g_string_printf(out, "%s: a is %s, b is %s; %s view; %s\n", loaded->description->name,
                    pair_session->a->name, pair_session->b->name, view_name(loaded->view),
                    loaded->session ? "the code was run" : "no code was run");
    return out;
}

static const char *cell_text(const char *results, const ExampleRow *row) {
    return *results || g_str_has_suffix(row->call, "more calls") ? results : "-";
}

static void append_rows(GString *out, const Example *example, bool mark_order) {
    const char *heads[] = {mark_order && !example->b_first ? "a, then b (seen)" : "a, then b",
                           mark_order && example->b_first ? "b, then a (seen)" : "b, then a"};
    int widths[] = {0, (int)strlen(heads[0]), (int)strlen(heads[1])};
    for (guint i = 0; i < example->rows->len; i++) {
        const ExampleRow *row = &g_array_index(example->rows, ExampleRow, i);
        const char *cells[] = {row->call, row->ab, row->ba};
        for (size_t column = 0; column < G_N_ELEMENTS(cells); column++)
            widths[column] = MAX(widths[column], (int)strlen(cells[column]));
    }
    const bool colour = output_colour(STDOUT_FILENO);
    g_string_append_printf(out, "    %*s   %-*s   %s\n", widths[0], "", widths[1], heads[0],
                           heads[1]);
    for (guint i = 0; i < example->rows->len; i++) {
        const ExampleRow *row = &g_array_index(example->rows, ExampleRow, i);
        g_autofree char *line = g_strdup_printf(
            "%-*s   %-*s   %-*s   %s", widths[0], row->call, widths[1], cell_text(row->ab, row),
            widths[2], cell_text(row->ba, row), row->differs ? "<- differs" : "");
        g_string_append_printf(out,
                               colour && row->differs ? "    \033[1;31m%s\033[0m\n" : "    %s\n",
                               g_strchomp(line));
    }
}

static void append_exhibit(GString *out, const PairSession *pair_session, const Exhibit *exhibit) {
    g_autoptr(Example) example =
        pair_session->space->class->show(pair_session->space, exhibit->sample);
    if (!example)
        return;
    g_string_append_printf(out, "\n%s:\n", exhibit->title);
    if (exhibit->sample->execution)
        g_string_append_printf(out, "    %s%s\n", *example->setup ? "after " : "on a new object",
                               example->setup);
    if (*example->state)
        g_string_append_printf(out, "    where %s\n", example->state);
    append_rows(out, example, pair_session->loaded->view == VIEW_CALLS && !example->commutes);
}

static bool write_replay(const PairSession *pair_session, const char *path,
                         const GPtrArray *exhibits, GError **error) {
    g_autoptr(GPtrArray) executions = g_ptr_array_new();
    g_autoptr(GPtrArray) titles = g_ptr_array_new();
    for (guint i = 0; i < exhibits->len; i++) {
        const Exhibit *exhibit = g_ptr_array_index(exhibits, i);
        g_ptr_array_add(executions, (Execution *)exhibit->sample->execution);
        g_ptr_array_add(titles, (char *)exhibit->title);
    }
    if (exhibits->len == 0) {
        output_message("there is nothing to replay, so %s was not written", path);
        return true;
    }
    const LoadedDescription *loaded = pair_session->loaded;
    g_autofree char *program =
        replay_executions(loaded->description, &loaded->build, executions, titles);
    return output_write(path, program, error);
}

bool pair_session_report(const PairSession *pair_session, const Arguments *arguments, GString *out,
                         const GPtrArray *exhibits, GError **error) {
    for (guint i = 0; i < pair_session->pair->notes->len; i++)
        g_string_append_printf(out, "note: %s\n",
                               (char *)g_ptr_array_index(pair_session->pair->notes, i));
    const GPtrArray *bounds =
        pair_session->exploration ? exploration_bounds(pair_session->exploration) : NULL;
    for (guint i = 0; bounds && i < bounds->len; i++)
        g_string_append_printf(out, "bounds: %s\n", (char *)g_ptr_array_index(bounds, i));
    for (guint i = 0; i < exhibits->len; i++)
        append_exhibit(out, pair_session, g_ptr_array_index(exhibits, i));
    const char *replay = option_text(arguments, &option_replay);
    return output_print(out->str, error) &&
           (!replay || write_replay(pair_session, replay, exhibits, error));
}
