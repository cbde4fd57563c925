/* The text of --help, made from the declarations of the commands. */
#pragma once

#include "tools/cli/command.h"

/* "-o, --output FILE" */
char *help_option_usage(const Option *option);
/* The option's help, with its default and whether it may be repeated. */
char *help_option_text(const Option *option);
/* What follows "spex NAME" in a usage line. */
char *help_synopsis(const Command *command);
/* The summary as a sentence, then the details, in paragraphs parted by \n. */
char *help_description(const Command *command);

/* `all` ends with NULL. */
char *help_overview(const Command *const *all);
char *help_command(const Command *command);
