/* Finds what defines the symbols that a harness lacks: sources of the header's project, and the
 * system's libraries. */
#pragma once

#include "harness/build/object_set.h"

/* Adds to `set` until it links or nothing more is found, and gives the last output of the linker.
 * Fails if two sources have an equal claim to a symbol. */
bool resolve_symbols(ObjectSet *set, CommandOutput *linked, GError **error);

/* A source that seems to define `symbol` and does not compile, or NULL. */
const Compiled *resolve_broken_source(const ObjectSet *set, const char *symbol);
