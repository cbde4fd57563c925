/* The words of a compiler's command line, from the environment, a description and pkg-config.
 * Parsing a header and compiling the harness both take theirs from here, and so see the same C. */
#pragma once

#include "ops/text/source.h"

/* These are for any list of strings. They copy nothing, and pass over NULL. */
#define words_add(words, ...)                                                                      \
    words_add_array(words, (const char *const[]){__VA_ARGS__},                                     \
                    sizeof((const char *const[]){__VA_ARGS__}) / sizeof(char *))
void words_add_array(GPtrArray *words, const char *const *more, size_t count);
/* Whether `word` was new. */
bool words_add_once(GPtrArray *words, const char *word);
bool words_contain(const GPtrArray *words, const char *word);

typedef struct {
    Arena *arena;
    const char *directory; /* to which the description's paths are relative */
    const char *here; /* the current directory, to which the environment's paths are relative */
    GPtrArray *words; /* strings, in `arena` */
} CommandLine;

CommandLine command_line_new(Arena *arena, const char *directory);
void command_line_add(CommandLine *command, const char *word);
/* `path`, or if that is relative, its place below `base`. */
const char *command_line_path(CommandLine *command, const char *path, const char *base);
/* The words of CC, or else `cc`. */
bool command_line_add_compiler(CommandLine *command, GError **error);
/* `words` are strings, with paths relative to `base`. */
void command_line_add_flags(CommandLine *command, const GPtrArray *words, const char *base);
/* The flags in the environment variable `name`. */
bool command_line_add_variable(CommandLine *command, const char *name, GError **error);

/* In these three, the lists are of Snippet *, and paths in the flags that spex knows are made
 * absolute. This one adds the description's folder for #include "...", CFLAGS, `cflags`, and
 * `preprocessor`, which ends in NULL or is NULL. */
bool command_line_add_cflags(CommandLine *command, const GPtrArray *cflags,
                             const char *const *preprocessor, GError **error);
/* LDFLAGS and `libs`. */
bool command_line_add_libs(CommandLine *command, const GPtrArray *libs, GError **error);
/* What pkg-config gives to compile with the packages, or to link with them. */
bool command_line_add_packages(CommandLine *command, const GPtrArray *names, bool to_link,
                               GError **error);

/* The words of `text`, which may be NULL, split as by a shell. NULL on an error, which is placed in
 * a source called `name`. */
GPtrArray *command_line_split(Arena *arena, const char *name, const char *text, GError **error);

typedef struct {
    bool succeeded;
    const char *out, *err; /* in `arena` */
} CommandOutput;

/* Runs `words` in `directory`, with messages in English and temporary files in `temporary`, if that
 * is given. If the program cannot be started, `err` says why. */
CommandOutput command_line_run(Arena *arena, const GPtrArray *words, const char *directory,
                               const char *temporary);

/* Whether a compiler of C would refuse the flag, or one of C++. */
bool flag_is_for_cxx_only(const char *flag);
bool flag_is_for_c_only(const char *flag);

/* The error for a compiler whose pointers have fewer than 64 bits. Returns false. */
bool fail_narrow_target(GError **error, Place place);
