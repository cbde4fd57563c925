/* The commands that compile and link a description's code. */
#pragma once

#include "harness/build/build.h"
#include "ops/toolchain/command_line.h"

/* The name of the program in a harness's directory. */
#define HARNESS_PROGRAM "spex-harness"

/* The lists are of strings, and they and all that is made from them live in `arena`. */
typedef struct {
    Arena *arena;
    const char *directory; /* where the compiler runs */
    GPtrArray *c, *cxx;    /* the compiler and its flags, for each language */
    GPtrArray *sources;    /* absolute */
    GPtrArray *libs;       /* the linker's flags */
} BuildCommand;

/* Fails if the compiler, a source or a package is missing. */
bool build_command_init(BuildCommand *command, Arena *arena, const Description *description,
                        const BuildOptions *options, GError **error);

/* The words that compile `source`, in the language of its name, into `object`. */
GPtrArray *build_command_compile(const BuildCommand *command, const char *source,
                                 const char *object);
/* The words that make `program` of `files`, which are objects and C sources. */
GPtrArray *build_command_link(const BuildCommand *command, const GPtrArray *files, bool has_cxx,
                              const char *program);
/* A list of commands that makes `program` of `source` and the description's sources: one for each
 * source in C++, and then one for the rest. */
GPtrArray *build_command_steps(const BuildCommand *command, const char *source,
                               const char *program);

/* These run `words` with temporary files in `folder`. The second may choose a quicker linker. */
CommandOutput build_command_run(const BuildCommand *command, const GPtrArray *words,
                                const char *folder);
CommandOutput build_command_run_linker(const BuildCommand *command, const GPtrArray *words,
                                       const char *folder);
