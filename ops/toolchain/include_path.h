/* The include folders that spex adds by itself, so that a library finds its own headers and the
 * system's headers find theirs. */
#pragma once

#include "ops/toolchain/command_line.h"

/* Adds them after the user's flags. `headers` are the files that the description names, and
 * `sources` its sources; both are lists of absolute paths. */
void include_path_add(CommandLine *command, const GPtrArray *headers, const GPtrArray *sources);

/* If `source` includes `header` in a way that only -I would serve, as <x.h> or "x/x.h", the folder
 * for that flag; or else NULL. */
const char *include_path_to(Arena *arena, const char *header, const char *source);
