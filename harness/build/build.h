/* Compiles the harness: the program that makes spex's calls on the real code. */
#pragma once

#include "harness/build/instrumentation.h"
#include "ops/run/execution.h"

typedef struct {
    const char *const
        *preprocessor; /* "-IDIR" (absolute) and "-DNAME=VALUE" words, then NULL; or NULL */
    bool sanitize;     /* with AddressSanitizer and UndefinedBehaviorSanitizer */
    Instrumentation instrument; /* done without if the compiler refuses it */
} BuildOptions;

/* Generates and compiles the harness inside `directory`, which exists, is empty, and is the
 * caller's to remove. Honours CC, CFLAGS and LDFLAGS. If `inputs` is given, it receives (as strings
 * for g_free) the absolute path of every source, header and library that went into the program. */
bool harness_build(const Description *description, const BuildOptions *options,
                   const char *directory, GPtrArray *inputs, GError **error);

/* The path of the program that harness_build leaves in `directory`. */
char *harness_program(const char *directory);

/* The commands, each a list of words in `arena`, with which harness_build makes `program` of
 * `source` and the description's sources, less any instrumentation. There is one for each source in
 * C++, and one for the rest. Paths in flags that spex knows are absolute; any others are relative
 * to the implementation's directory. NULL if the compiler, a source or a package is missing. */
GPtrArray *harness_commands(Arena *arena, const Description *description,
                            const BuildOptions *options, const char *source, const char *program,
                            GError **error);
