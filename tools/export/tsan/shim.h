/* The parts of a ThreadSanitizer shim. Their text lives in the export's arena. */
#pragma once

#include "tools/export/c/arithmetic.h"
#include "tools/export/tsan/proxy_words.h"
#include "tools/export/tsan/sites.h"

typedef struct {
    Export *export;
    Arena *arena;
    const Description *description;
    ModelFacts known;
    Arithmetic arithmetic; /* its names are those of the shim */
    ProxyWords proxy_words;
    Sites sites;
} Shim;

/* hooks.c. `when` is "begin" or "end". */
const char *hook_name(const Shim *shim, const Operation *op, const char *when);
const char *hook_declarations(const Shim *shim);
const char *hook_definitions(Shim *shim);

/* wrappers.c: the structure's includes, and a __wrap_ function for each site that can have one. */
const char *wrapper_definitions(Shim *shim);
