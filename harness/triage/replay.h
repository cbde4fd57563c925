/* Writes standalone C programs that repeat a finding or an example on the real code. Each begins
 * with a comment that gives the command that compiles it. */
#pragma once

#include "harness/build/build.h"

/* Makes the calls of `script`, and exits with 1 if a result is not the model's. */
char *replay_script(const Description *description, const BuildOptions *options,
                    const Script *script);

/* Runs both orders of each of `executions` (Execution *) on fresh objects, prints every result, and
 * says from those results whether the calls commuted. `titles` has a string for each. */
char *replay_executions(const Description *description, const BuildOptions *options,
                        const GPtrArray *executions, const GPtrArray *titles);

/* Appends that comment. `commands`, lists of words that make `replay` of replay.c, may be NULL. */
void replay_append_heading(GString *out, const Description *description, const char *purpose,
                           const GPtrArray *commands);
