/* Commands and their options. Each is declared once; parsing, --help, the man page and the bash
 * completion all come from that declaration. */
#pragma once

#include "ops/text/source.h"

/* The other exit codes are those of ErrorCode. */
enum { EXIT_DONE = 0, EXIT_PARTIAL = 3 };

typedef enum {
    OPTION_FLAG,
    OPTION_TEXT,
    OPTION_FILE,
    OPTION_FOLDER,
    OPTION_CHOICE,  /* one of the words of `value` */
    OPTION_INTEGER, /* from `min` to `max` */
    OPTION_SECONDS, /* above 0 and at most `max`; may have a fraction */
} OptionKind;

typedef struct {
    const char *name; /* after "--"; NULL if it has only a letter */
    char letter;      /* after "-"; 0 for none */
    OptionKind kind;
    const char *value;    /* as help shows it: "DIR", or the choices, "table|json" */
    const char *fallback; /* the default, as it would be typed; or NULL */
    guint64 min, max;
    bool required;
    bool repeats; /* every use counts; otherwise the last one does */
    const char *help;
} Option;

typedef struct Arguments Arguments;

typedef struct {
    const char *name;
    const char *operands;              /* as in "FILE A B" */
    size_t min_operands, max_operands; /* G_MAXSIZE for any number */
    bool takes_sources;                /* words that name C or C++ files are not operands */
    const char *summary;               /* one line, lower case, no full stop */
    const char *details;               /* sentences, in paragraphs parted by \n; or NULL */
    const Option *const *options;      /* then NULL */
    /* Returns the exit code. If it sets `error` instead, that is printed and gives the code. */
    int (*run)(const Arguments *arguments, GError **error);
} Command;

/* All of them, in the order of --help, then NULL. */
const Command *const *command_list(void);

struct Arguments {
    const Command *command;
    const Command *const *all; /* for a command that describes the others; the caller sets it */
    bool wants_help;           /* if so, nothing else was checked */
    GPtrArray *operands;       /* of strings, as many as the command takes */
    GPtrArray *sources;        /* of strings: see Command.takes_sources */
    GPtrArray *uses;           /* for each of command->options, the GPtrArray of its values */
};

/* `argv[0]` is the command's name. The strings of `argv` must outlive the result. */
Arguments *arguments_parse(const Command *command, int argc, char **argv, GError **error);
void arguments_free(Arguments *arguments);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(Arguments, arguments_free)

const char *arguments_operand(const Arguments *arguments, size_t index);

/* An option that the command does not take counts as not given. */
bool option_given(const Arguments *arguments, const Option *option);
/* Its last value, else its default, else NULL. */
const char *option_text(const Arguments *arguments, const Option *option);
/* All its values, as strings; NULL if it was not given. */
const GPtrArray *option_values(const Arguments *arguments, const Option *option);
/* These three need a value or a default. */
guint64 option_integer(const Arguments *arguments, const Option *option);
double option_seconds(const Arguments *arguments, const Option *option);
size_t option_choice(const Arguments *arguments, const Option *option); /* its place, from 0 */
