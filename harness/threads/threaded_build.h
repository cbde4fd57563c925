/* Compiles a threaded harness: the description's C, and a runtime that runs it on several threads.
 */
#pragma once

#include "harness/build/command.h"

typedef enum {
    THREADING_SCHEDULED, /* spex's scheduler decides every switch */
    THREADING_REAL,
} Threading;

typedef struct {
    const Description *description;
    const char *directory;
    Threading threading;
    const char *why_real;  /* a clause that says why the scheduler could not be used */
    bool may_synchronise;  /* false if the code has no lock, atomic operation or inline assembly */
    bool has_locals;       /* it uses thread-local storage */
    const char *wrap_flag; /* has the linker put the runtime's functions in place of libc's */
    BuildCommand command;
} ThreadedProgram;

/* Builds in a new folder below `directory`, for the scheduler if that can see all of the code and
 * `why_real` is NULL. Lives in `arena`. */
ThreadedProgram *threaded_build(Arena *arena, const Description *description,
                                const BuildOptions *options, const char *directory,
                                const char *why_real, GError **error);

/* Indices in the table of actions: the operation alone, and after its guard if it has one. */
unsigned threaded_action(const Operation *op);
unsigned threaded_guarded_action(const Description *description, const Operation *op);

/* Appends a C file that is compiled twice: as the code, and as the runtime followed by `ending`. */
void threaded_write_source(GString *out, const ThreadedProgram *program, const char *ending);
/* The commands, each a list of words, that make the program `name` of that file, NAME.c. */
GPtrArray *threaded_commands(const ThreadedProgram *program, const char *name);
