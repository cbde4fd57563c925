/* spex init: drafts a description from a header. */
#include "harness/explore/trial/trial.h"
#include "ops/read/yaml_write.h"
#include "tools/cli/learning.h"
#include "tools/cli/output.h"
#include "tools/pipeline/inferred.h"

static const Option option_force = {
    .name = "force",
    .help = "replace the file of -o if it exists",
};

static const Option option_no_run = {
    .name = "no-run",
    .help = "neither compile nor run the code, and write the likeliest guess",
};

static const Option option_model = {
    .name = "model",
    .help = "infer a model from the code, and write it too",
};

/* A draft is of use even where the code cannot be linked or driven. */
static char *draft_untried(const Description *proposed, const Request *request, const char *folder,
                           GError **error) {
    g_autoptr(Description) guess = trial_settle(proposed, NULL, error);
    return guess ? description_to_yaml(guess, folder, request->preprocessor) : NULL;
}

static char *draft_by_reading(const char *path, const Request *request, const char *folder,
                              GError **error) {
    g_autoptr(GPtrArray) descriptions = request_read(request, path, NULL, error);
    return descriptions ? draft_untried(descriptions->pdata[0], request, folder, error) : NULL;
}

static char *draft_with_model(DescriptionOutcome *outcome, const Request *request,
                              const char *folder, GError **error) {
    const json_t *model = json_object_get(outcome->inferred, "model");
    if (!model) {
        g_propagate_error(error, outcome->error ? g_steal_pointer(&outcome->error)
                                                : inferred_no_model_error(outcome->inferred,
                                                                          outcome->description));
        return NULL;
    }
    const char *suspicion = json_string_value(json_object_get(outcome->inferred, "suspicion"));
    if (suspicion)
        output_message("note: %s", suspicion);
    if (!inferred_model_covers_all(model))
        output_message("note: the operations that the model does not cover are under `left-out`");
    g_autoptr(Description) description =
        inferred_model_apply(model, outcome->description, UNFIT_LEFT_OUT, error);
    return description ? description_to_yaml(description, folder, request->preprocessor) : NULL;
}

static char *draft_by_trial(const char *path, const Request *request, const char *folder,
                            GError **error) {
    g_autoptr(DescriptionOutcome) outcome = learning_run_one(path, request);
    if (!outcome->description) {
        g_propagate_error(error, g_steal_pointer(&outcome->error));
        return NULL;
    }
    if (request->infer)
        return draft_with_model(outcome, request, folder, error);
    if (outcome->from_trial)
        return description_to_yaml(outcome->description, folder, request->preprocessor);

    output_message("the draft is a guess that was not tried, because of this:\n%s",
                   g_strchomp(outcome->error->message));
    return draft_untried(outcome->description, request, folder, error);
}

static int run_init(const Arguments *arguments, GError **error) {
    g_autoptr(Arena) arena = arena_new();
    const char *output = option_text(arguments, &option_output_file);
    const bool to_file = output && !g_str_equal(output, "-") && !g_str_has_prefix(output, "/dev/");
    /* A draft is edited by hand, so an earlier one cannot be made again. */
    if (to_file && g_file_test(output, G_FILE_TEST_IS_REGULAR) &&
        !option_given(arguments, &option_force)) {
        fail_at(error, (Place){0}, "%s exists; choose another name, or add --force", output);
        return ERROR_INPUT;
    }
    if (option_given(arguments, &option_model) && option_given(arguments, &option_no_run)) {
        fail_at(error, (Place){0}, "--model has to run the code, so it cannot go with --no-run");
        return ERROR_INPUT;
    }
    g_autofree char *folder = to_file ? g_path_get_dirname(output) : NULL;
    const Request request = {.preprocessor = options_preprocessor(arena, arguments),
                             .library = options_library(arena, arguments),
                             .timeout = option_seconds(arguments, &option_timeout),
                             .effort = 1,
                             .jobs = 1,
                             .infer = option_given(arguments, &option_model),
                             .describe_only = true,
                             .ignore_tags = true};
    const char *path = arguments_operand(arguments, 0);
    g_autofree char *draft = option_given(arguments, &option_no_run)
                                 ? draft_by_reading(path, &request, folder, error)
                                 : draft_by_trial(path, &request, folder, error);
    return draft && output_write(output, draft, error) ? EXIT_DONE : ERROR_INPUT;
}

const Command command_init = {
    .name = "init",
    .operands = "HEADER.h [SOURCE.c]...",
    .min_operands = 1,
    .max_operands = 1,
    .takes_sources = true,
    .summary = "draft a description from a header with no annotations",
    .details = "Finds the structure's type, the functions that make and end it, its operations and "
               "their outputs, and its C files. It compiles the code and calls its functions, to "
               "keep the ways of calling them that work. Functions that spex cannot call unaided "
               "are listed in the draft, each with its reason.\n"
               "The draft's paths are relative to the file of -o, or else to the current folder.",
    .options = (const Option *const[]){&option_output_file, &option_force, &option_no_run,
                                       &option_model, LIBRARY_OPTIONS, &option_timeout, NULL},
    .run = run_init,
};
