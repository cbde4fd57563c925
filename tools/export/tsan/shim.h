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
    GArray *accepted; /* of PairIndex: those that are meant to race */
} Shim;

/* hooks.c. `when` is "begin" or "end". */
const char *hook_name(const Shim *shim, const Operation *op, const char *when);
const char *hook_declarations(const Shim *shim);
const char *hook_definitions(Shim *shim);

/* report.c: the part that adds the two calls and their condition to a report. */
const char *report_definitions(const Shim *shim);

/* wrappers.c: the structure's includes, and a __wrap_ function for each site that can have one. */
const char *wrapper_definitions(const Shim *shim);
/* The same includes, and the macros that lead a caller to the wrappers without the linker. */
const char *wrapper_redirections(const Shim *shim);
