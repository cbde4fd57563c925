/* Compiles the harness: the program that makes spex's calls on the real code. */
#pragma once

#include "ops/run/execution.h"

typedef struct {
    const char *const
        *preprocessor; /* "-IDIR" (absolute) and "-DNAME=VALUE" words, then NULL; or NULL */
    bool sanitize;     /* with AddressSanitizer and UndefinedBehaviorSanitizer */
} BuildOptions;

/* Generates and compiles the harness inside `directory`, which exists, is empty, and is the
 * caller's to remove. Honours CC, CFLAGS and LDFLAGS. If `inputs` is given, it receives (as strings
 * for g_free) the absolute path of every source, header and library that went into the program. */
bool harness_build(const Description *description, const BuildOptions *options,
                   const char *directory, GPtrArray *inputs, GError **error);

/* The path of the program that harness_build leaves in `directory`. */
char *harness_program(const char *directory);

/* The words (strings, in `arena`) with which harness_build compiles `source` and the description's
 * sources into `program`: the compiler, compile flags, `source`, the sources, link flags and
 * pkg-config's words, "-o" and `program`. Paths in flags that spex knows are absolute; any others
 * are relative to the implementation's directory. NULL if the compiler, a source or a package is
 * missing. */
GPtrArray *harness_command(Arena *arena, const Description *description,
                           const BuildOptions *options, const char *source, const char *program,
                           GError **error);
