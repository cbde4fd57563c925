/* spex init: drafts a description from a header. */
#include "ops/read/draft.h"
#include "tools/cli/options.h"
#include "tools/cli/output.h"

static const Option option_force = {
    .name = "force",
    .help = "replace the file of -o if it exists",
};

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
    g_autofree char *folder = to_file ? g_path_get_dirname(output) : NULL;
    const DraftOptions options = {.read.preprocessor = options_preprocessor(arena, arguments),
                                  .read.library = options_library(arena, arguments),
                                  .folder = folder,
                                  .type = option_text(arguments, &option_type),
                                  .packages = option_values(arguments, &option_package)};
    g_autofree char *draft = draft_description(arguments_operand(arguments, 0), &options, error);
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
               "their outputs, and a C file of the header's name. Functions that spex cannot call "
               "unaided are listed in the draft, each with its reason.\n"
               "The draft's paths are relative to the file of -o, or else to the current folder.",
    .options = (const Option *const[]){&option_output_file, &option_force, LIBRARY_OPTIONS, NULL},
    .run = run_init,
};
