#include "tools/cli/help.h"

#include "cli_templates.h"

#include <string.h>

enum { WIDTH = 80, HELP_COLUMN = 26 };

char *help_option_usage(const Option *option) {
    GString *out = g_string_new(NULL);
    if (option->letter)
        g_string_append_printf(out, "-%c%s", option->letter, option->name ? ", " : "");
    if (option->name)
        g_string_append_printf(out, "--%s", option->name);
    if (option->value)
        g_string_append_printf(out, " %s", option->value);
    return g_string_free(out, FALSE);
}

char *help_option_text(const Option *option) {
    GString *out = g_string_new(option->help);
    if (option->fallback)
        g_string_append_printf(out, " (default: %s)", option->fallback);
    if (option->repeats)
        g_string_append(out, " (may be repeated)");
    return g_string_free(out, FALSE);
}

char *help_synopsis(const Command *command) {
    GString *out = g_string_new(command->operands);
    for (const Option *const *option = command->options; *option; option++) {
        g_autofree char *usage = help_option_usage(*option);
        if ((*option)->required)
            g_string_append_printf(out, " %s", usage);
    }
    g_string_append(out, " [OPTION]...");
    return g_strchug(g_string_free(out, FALSE));
}

char *help_description(const Command *command) {
    return g_strchomp(g_strdup_printf("%c%s.\n%s", g_ascii_toupper(*command->summary),
                                      command->summary + 1,
                                      command->details ? command->details : ""));
}

/* Fills lines from column `indent`, where `out` already stands. */
static void append_filled(GString *out, const char *text, size_t indent) {
    g_auto(GStrv) words = g_strsplit(text, " ", -1);
    size_t column = indent;
    for (char **word = words; *word; word++) {
        if (column > indent && column + 1 + strlen(*word) > WIDTH) {
            g_string_append_printf(out, "\n%*s", (int)indent, "");
            column = indent;
        }
        g_string_append_printf(out, "%s%s", column > indent ? " " : "", *word);
        column += strlen(*word) + (column > indent);
    }
    g_string_append_c(out, '\n');
}

static void append_item(GString *out, const char *term, const char *text, int column) {
    if ((int)strlen(term) + 4 > column)
        g_string_append_printf(out, "  %s\n%*s", term, column, "");
    else
        g_string_append_printf(out, "  %-*s", column - 2, term);
    append_filled(out, text, (size_t)column);
}

char *help_overview(const Command *const *all) {
    g_autoptr(GString) commands = g_string_new(NULL);
    for (const Command *const *command = all; *command; command++)
        append_item(commands, (*command)->name, (*command)->summary, HELP_COLUMN / 2);
    GString *out = g_string_new(template_help_txt);
    g_string_replace(out, "@COMMANDS@\n", commands->str, 1);
    return g_string_free(out, FALSE);
}

char *help_command(const Command *command) {
    g_autofree char *synopsis = help_synopsis(command), *text = help_description(command);
    g_auto(GStrv) paragraphs = g_strsplit(text, "\n", -1);
    GString *out = g_string_new(NULL);
    g_string_printf(out, "Usage: spex %s %s\n", command->name, synopsis);
    for (char **paragraph = paragraphs; *paragraph; paragraph++)
        append_filled(g_string_append_c(out, '\n'), *paragraph, 0);
    g_string_append(out, "\nOptions:\n");
    for (const Option *const *option = command->options; *option; option++) {
        g_autofree char *usage = help_option_usage(*option), *help = help_option_text(*option);
        append_item(out, usage, help, HELP_COLUMN);
    }
    append_item(out, "-h, --help", "print this help", HELP_COLUMN);
    return g_string_free(out, FALSE);
}
