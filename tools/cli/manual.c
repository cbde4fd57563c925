#include "tools/cli/help.h"
#include "tools/cli/options.h"
#include "tools/cli/output.h"

#include "cli_templates.h"

static const Option option_format = {
    .name = "format",
    .kind = OPTION_CHOICE,
    .value = "man|bash",
    .fallback = "man",
    .help = "the man page, or the completion for bash",
};

/* Appends `text` as one line of troff's input. */
static void append_line(GString *out, const char *text) {
    if (*text == '.' || *text == '\'')
        g_string_append(out, "\\&");
    for (; *text; text++)
        if (*text == '\\' || *text == '-')
            g_string_append(out, *text == '-' ? "\\-" : "\\e");
        else if (*text != '`')
            g_string_append_c(out, *text);
    g_string_append_c(out, '\n');
}

static void append_section(GString *out, const Command *command) {
    g_autofree char *synopsis = help_synopsis(command), *text = help_description(command);
    g_string_append_printf(out, ".SS spex %s ", command->name);
    append_line(out, synopsis);
    g_auto(GStrv) paragraphs = g_strsplit(text, "\n", -1);
    for (char **paragraph = paragraphs; *paragraph; paragraph++)
        append_line(g_string_append(out, paragraph > paragraphs ? ".PP\n" : ""), *paragraph);
    for (const Option *const *option = command->options; *option; option++) {
        g_autofree char *usage = help_option_usage(*option), *help = help_option_text(*option);
        append_line(g_string_append(out, ".TP\n.B "), usage);
        append_line(out, help);
    }
}

/* What follows the option, in the words of the completion's template. */
static const char *completed_by(const Option *option) {
    static const char *const kinds[] = {
        [OPTION_FLAG] = "flag",     [OPTION_TEXT] = "text",    [OPTION_FILE] = "file",
        [OPTION_FOLDER] = "folder", [OPTION_INTEGER] = "text", [OPTION_SECONDS] = "text"};
    return option->kind == OPTION_CHOICE ? option->value : kinds[option->kind];
}

static void append_completion(GString *out, const Command *command) {
    g_string_append_printf(out, "        [%s]='--help:flag", command->name);
    for (const Option *const *option = command->options; *option; option++) {
        if ((*option)->name)
            g_string_append_printf(out, " --%s:%s", (*option)->name, completed_by(*option));
        if ((*option)->letter)
            g_string_append_printf(out, " -%c:%s", (*option)->letter, completed_by(*option));
    }
    g_string_append(out, "'\n");
}

static int run_manual(const Arguments *arguments, GError **error) {
    const bool man = g_str_equal(option_text(arguments, &option_format), "man");
    g_autoptr(GString) commands = g_string_new(NULL);
    for (const Command *const *command = arguments->all; *command; command++)
        (man ? append_section : append_completion)(commands, *command);
    g_autoptr(GString) text = g_string_new(man ? template_spex_1 : template_completion_bash);
    g_string_replace(text, man ? "@COMMANDS@\n" : "        # @COMMANDS@\n", commands->str, 1);
    g_string_replace(text, "@VERSION@", SPEX_VERSION, 0);
    return output_write(option_text(arguments, &option_output_file), text->str, error)
               ? EXIT_DONE
               : ERROR_INPUT;
}

const Command command_manual = {
    .name = "manual",
    .operands = "",
    .summary = "print the man page, or the completion for bash",
    .options = (const Option *const[]){&option_format, &option_output_file, NULL},
    .run = run_manual,
};
