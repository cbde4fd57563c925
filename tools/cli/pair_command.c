#include "tools/cli/pair_command.h"

#include "tools/cli/learning.h"
#include "tools/cli/output.h"

#include <unistd.h>

static const Option option_replay = {
    .name = "replay",
    .kind = OPTION_FILE,
    .value = "OUT.c",
    .help = "write a C program that runs what is shown on the real code"};

const Option *const pair_command_options[] = {
    &option_view, &option_replay, &option_structure, LIBRARY_OPTIONS,  &option_timeout,
    &option_seed, &option_audit,  &option_sanitize,  &option_no_model, &option_movers,
    NULL,
};

static void append_lines(GString *out, const char *label, const GPtrArray *texts) {
    for (guint i = 0; i < texts->len; i++)
        g_string_append_printf(out, "%s: %s\n", label, (const char *)texts->pdata[i]);
}

static bool write_replay(const char *path, const char *program, GError **error) {
    if (path && !program)
        output_message("there is nothing to replay, so %s was not written", path);
    return !program || output_write(path, program, error);
}

int pair_command_run(const Arguments *arguments, const char *condition, PairSummary *summarise,
                     GError **error) {
    const char *replay = option_text(arguments, &option_replay);
    const PairQuery query = {arguments_operand(arguments, 1), arguments_operand(arguments, 2),
                             condition, replay != NULL, output_colour(STDOUT_FILENO)};
    g_autoptr(Arena) arena = arena_new();
    Request request = learning_request(arena, arguments);
    request.query = &query;
    request.cache = NULL;
    g_autoptr(DescriptionOutcome) outcome =
        learning_run_one(arguments_operand(arguments, 0), &request);
    learning_print_caveats(outcome);
    if (outcome->error)
        return output_error(outcome->error);
    const Result *result = g_ptr_array_index(outcome->results, 0);
    const QueryAnswer answer = query_answer(outcome);
    g_autoptr(GString) out = g_string_new(NULL);
    g_string_printf(out, "%s: a is %s, b is %s; %s%s view; %s\n", result->description->name,
                    query.a, query.b, result->movers ? "movers, so a came first; " : "",
                    view_name(result->view),
                    result->description->implementation ? "the code was run" : "no code was run");
    const int code = summarise(out, &query, result, &answer);
    append_lines(out, "note", answer.notes);
    append_lines(out, "bounds", result->bounds);
    g_string_append(out, answer.examples);
    return output_print(out->str, error) && write_replay(replay, answer.replay, error)
               ? code
               : ERROR_INPUT;
}
