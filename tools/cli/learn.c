#include "gen_spex/result/matrix.h"
#include "gen_spex/result/table.h"
#include "harness/triage/replay.h"
#include "tools/cli/learning.h"
#include "tools/cli/output.h"
#include "tools/pipeline/collect.h"

#include <unistd.h>

/* The place of each choice is that of its bit in a ViewSet. */
static const Option option_views = {
    .name = "view",
    .kind = OPTION_CHOICE,
    .value = "calls|args|state|all",
    .help = "what a condition may mention: arguments and results, arguments alone, or arguments "
            "and the state; `all` is each view that the description supports (default: calls, or "
            "state for a Servois file)",
};
static const Option option_pair = {
    .name = "pair",
    .kind = OPTION_TEXT,
    .value = "A,B",
    .repeats = true,
    .help = "learn only this pair of operations",
};
static const Option option_format = {
    .name = "format",
    .kind = OPTION_CHOICE,
    .value = "table|json",
    .fallback = "table",
    .help = "how results are printed",
};
static const Option option_folder = {
    .name = "output",
    .letter = 'o',
    .kind = OPTION_FOLDER,
    .value = "DIR",
    .help = "also write DIR/NAME.json for the calls view, and DIR/NAME.VIEW.json for the others",
};
static const Option option_replay = {
    .name = "replay",
    .kind = OPTION_FILE,
    .value = "OUT.c",
    .help = "save the first finding as a C program that shows it",
};

typedef struct {
    const Request *request;
    const char *folder, *replay; /* either may be NULL */
    bool as_json;
    bool printed, cannot_print;
    GHashTable *claimed;
    Progress progress;
    int code;
} LearnRun;

/* Reports and clears `error`, if it is set. */
static void report_error(LearnRun *run, GError **error) {
    if (*error)
        run->code = exit_worst(run->code, output_error(*error));
    g_clear_error(error);
}

static void save_replay(LearnRun *run, const DescriptionOutcome *outcome, GError **error) {
    const BuildOptions options = request_build_options(run->request);
    g_autofree char *program = replay_script(outcome->description, &options, outcome->failure);
    if (output_write(run->replay, program, error))
        output_message("%s shows this finding", run->replay);
    run->replay = NULL;
}

static void save_results(LearnRun *run, const DescriptionOutcome *outcome, GError **error) {
    bool saved = learning_claim_name(run->claimed, outcome, error);
    for (guint i = 0; saved && i < outcome->results->len; i++)
        saved = learning_save(g_ptr_array_index(outcome->results, i), run->folder, error);
}

static char *result_for_people(const Result *result) {
    const bool colour = output_colour(STDOUT_FILENO);
    return isatty(STDOUT_FILENO) && matrix_is_better(result)
               ? matrix_text(result, colour, output_width(STDOUT_FILENO))
               : table_text(result, colour);
}

/* With no one to read them, results are still written to the folder and the cache. */
static void print_result(LearnRun *run, const Result *result, GError **error) {
    g_autofree char *body = run->as_json ? result_text(result) : result_for_people(result);
    g_autofree char *text = g_strconcat(run->printed && !run->as_json ? "\n" : "", body, NULL);
    run->cannot_print = run->cannot_print || !output_print(text, error);
    run->printed = true;
}

static void on_outcome(void *data, const DescriptionOutcome *outcome) {
    LearnRun *run = data;
    GError *error = NULL;
    progress_hide(&run->progress);
    learning_print_caveats(outcome);
    if (!outcome->error && run->folder)
        save_results(run, outcome, &error);
    report_error(run, &error);
    LIST_FOR_EACH (const Result, result, outcome->results) {
        print_result(run, result, &error);
        report_error(run, &error);
        if (result_is_partial(result))
            run->code = exit_worst(run->code, EXIT_PARTIAL);
    }
    if (outcome->error)
        run->code = exit_worst(run->code, output_error(outcome->error));
    if (outcome->failure && run->replay)
        save_replay(run, outcome, &error);
    report_error(run, &error);
}

static void on_progress(void *data, const RunState *state) {
    progress_show(&((LearnRun *)data)->progress, state);
}

static int run_learn(const Arguments *arguments, GError **error) {
    g_autoptr(GPtrArray) files = collect_files(arguments->operands, error);
    if (!files)
        return ERROR_INPUT;
    g_autoptr(Arena) arena = arena_new();
    Request request = learning_request(arena, arguments);
    request.pairs = option_values(arguments, &option_pair);
    if (option_given(arguments, &option_views))
        request.views = 1U << option_choice(arguments, &option_views);
    g_autoptr(GHashTable) claimed = g_hash_table_new(g_str_hash, g_str_equal);
    LearnRun run = {
        .request = &request,
        .folder = option_text(arguments, &option_folder),
        .replay = option_text(arguments, &option_replay),
        .as_json = g_str_equal(option_text(arguments, &option_format), "json"),
        .claimed = claimed,
        .progress = progress_start(),
    };
    g_ptr_array_unref(pipeline_run(files, &request, &(Listener){on_outcome, on_progress, &run}));
    return run.code;
}

const Command command_learn = {
    .name = "learn",
    .operands = "FILE... [SOURCE.c]...",
    .min_operands = 1,
    .max_operands = G_MAXSIZE,
    .takes_sources = true,
    .summary = "learn when each pair of operations commutes",
    .details = "FILE is a YAML description, a C header with or without tags, a Servois file, or a "
               "folder of descriptions. Each SOURCE (.c, .cc, .cpp or .cxx) is compiled with it. A "
               "description holds C that is compiled and run, like a Makefile.",
    .options = (const Option *const[]){&option_views, &option_pair, &option_structure,
                                       &option_format, &option_folder, LIBRARY_OPTIONS,
                                       &option_jobs, &option_timeout, &option_seed, &option_audit,
                                       &option_sanitize, &option_replay, &option_no_model,
                                       &option_no_infer, &option_movers, &option_no_cache, NULL},
    .run = run_learn,
};
