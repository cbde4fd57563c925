/* spex threads: tests that a structure's calls are atomic. */
#include "tools/cli/learning.h"
#include "tools/cli/output.h"
#include "tools/pipeline/threads_task.h"

static const Option option_threads_replay = {
    .name = "replay",
    .kind = OPTION_FILE,
    .value = "OUT.c",
    .help = "write a C program that repeats a finding, switch for switch"};

static int print_pass(const Description *description, const ThreadsAnswer *answer, GError **error) {
    g_autoptr(GString) out = g_string_new(NULL);
    g_string_printf(out, "%s: %s\n", description->name, answer->summary);
    LIST_FOR_EACH (const char, note, answer->notes)
        g_string_append_printf(out, "note: %s\n", note);
    if (!output_print(out->str, error))
        return ERROR_INPUT;
    return answer->tested ? EXIT_DONE : EXIT_PARTIAL;
}

static int run_threads(const Arguments *arguments, GError **error) {
    g_autoptr(Arena) arena = arena_new();
    Request request = learning_request(arena, arguments);
    request.describe_only = true;
    request.infer = false;
    request.cache = NULL;
    g_autoptr(DescriptionOutcome) outcome =
        learning_run_one(arguments_operand(arguments, 0), &request);
    learning_print_caveats(outcome);
    if (outcome->error)
        return output_error(outcome->error);
    const ThreadsAnswer answer = threads_run(arena, outcome->description, &request);
    g_autoptr(GError) failure = answer.error;
    const int code =
        failure ? output_error(failure) : print_pass(outcome->description, &answer, error);
    const char *replay = option_text(arguments, &option_threads_replay);
    if (replay && !failure)
        output_message("there is nothing to replay, so %s was not written", replay);
    return !replay || !answer.replay || output_write(replay, answer.replay, error) ? code
                                                                                   : ERROR_INPUT;
}

const Command command_threads = {
    .name = "threads",
    .operands = "FILE [SOURCE.c]...",
    .min_operands = 1,
    .max_operands = 1,
    .takes_sources = true,
    .summary = "test that the calls are atomic",
    .details = "Makes calls from several threads at once, under a scheduler that tries their "
               "interleavings. Any two calls may overlap, but for those whose operations have the "
               "same `role`.\n"
               "Exits with 1 on results that no order of the calls explains, a deadlock, a "
               "livelock, a crash or a use of freed memory; with 3 if no calls could overlap; and "
               "with 0 otherwise.",
    .options = (const Option *const[]){&option_threads_replay, &option_structure, LIBRARY_OPTIONS,
                                       &option_timeout, &option_seed, &option_audit,
                                       &option_no_model, &option_no_cache, NULL},
    .run = run_threads,
};
