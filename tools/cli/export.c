/* spex export: a result in another language. */
#include "tools/export/export.h"
#include "tools/cli/options.h"
#include "tools/cli/output.h"

#include <sys/stat.h>

#define CHOICE(name) "|" #name

static const char choices[] = EXPORT_FORMATS(CHOICE);

static const Option option_format = {
    .name = "format",
    .kind = OPTION_CHOICE,
    .value = choices + 1,
    .required = true,
    .help = "what to write",
};

static const Option option_link_flags = {
    .name = "link-flags",
    .kind = OPTION_FILE,
    .value = "FILE",
    .help = "for tsan, also write the link flags to FILE, which a compiler takes as @FILE",
};

static const Option option_accept = {
    .name = "accept",
    .kind = OPTION_TEXT,
    .value = "A,B",
    .repeats = true,
    .help = "for tsan, these two operations are meant to race; no other pair is affected",
};

static const Option option_caller_locks = {
    .name = "caller-locks",
    .help = "for tsan, the container has no lock of its own, and its callers hold one around their "
            "calls",
};

static bool check_shim_options(const Arguments *arguments, GError **error) {
    static const Option *const of_shim[] = {&option_link_flags, &option_accept,
                                            &option_caller_locks};
    for (size_t i = 0; i < G_N_ELEMENTS(of_shim); i++)
        if (option_given(arguments, of_shim[i]) &&
            !g_str_equal(option_text(arguments, &option_format), "tsan"))
            return fail_at(error, (Place){0}, "--%s goes with --format tsan", of_shim[i]->name);
    return true;
}

static bool check_not_result(const char *result, const char *output, GError **error) {
    struct stat one, other;
    const bool same = output && stat(result, &one) == 0 && stat(output, &other) == 0 &&
                      S_ISREG(one.st_mode) && one.st_dev == other.st_dev &&
                      one.st_ino == other.st_ino;
    return !same ||
           fail_at(error, (Place){0}, "%s is the result itself; choose another name", output);
}

static bool write_link_flags(const Export *export, const char *path, GError **error) {
    return output_write(path, arena_printf(export->arena, "%s\n", export->link_flags), error);
}

static int run_export(const Arguments *arguments, GError **error) {
    const char *input = arguments_operand(arguments, 0);
    const char *output = option_text(arguments, &option_output_file);
    const char *flags = option_text(arguments, &option_link_flags);
    if (!check_shim_options(arguments, error) || !check_not_result(input, output, error) ||
        !check_not_result(input, flags, error))
        return ERROR_INPUT;
    g_autoptr(Result) result = result_read(input, error);
    const ExportOptions options = {option_values(arguments, &option_accept),
                                   option_given(arguments, &option_caller_locks)};
    g_autoptr(Export) export =
        result ? export_new(result, option_choice(arguments, &option_format), options, error)
               : NULL;
    if (!export || (flags && !write_link_flags(export, flags, error)) ||
        !output_write(output, export->out->str, error))
        return ERROR_INPUT;
    for (guint i = 0; i < export->messages->len; i++)
        output_message("%s", (const char *)export->messages->pdata[i]);
    return EXIT_DONE;
}

const Command command_export = {
    .name = "export",
    .operands = "RESULT.json",
    .min_operands = 1,
    .max_operands = 1,
    .summary = "write a result as C, a ThreadSanitizer shim, locks, SMT-LIB or a report",
    .details = "c is a header of predicates for C99 and C++. tsan is one C file that makes "
               "ThreadSanitizer report unordered calls that do not commute; it needs the calls or "
               "the args view. locks is a header of abstract locks for transactions; it needs the "
               "args view. smt2 has a define-fun for each pair. markdown and html are for "
               "people.\n"
               "Only the result is read, and every export carries its labels.",
    .options = (const Option *const[]){&option_format, &option_output_file, &option_link_flags,
                                       &option_accept, &option_caller_locks, NULL},
    .run = run_export,
};
