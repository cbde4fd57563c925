/* Takes apart a snippet of C that is one call of a function, perhaps within a conversion. */
#pragma once

#include "ops/text/arena.h"

/* A call within an expression. */
typedef struct {
    const char *function, *before, *after;
    GPtrArray *texts; /* of each parameter, as written */
    GPtrArray
        *values; /* what each is passed: "k", "&k", "k.size", "v=k", or "" for anything else */
} CCall;

/* Whether a piece of C matches a regular expression. */
bool c_call_matches(const char *pattern, const char *text);

/* The one expression that `snippet` is or returns, on a line and without comments; or NULL. */
const char *c_call_expression(Arena *arena, const char *snippet);
/* In such an expression, the first call that is given `self`; or with `any`, the first of all. */
bool c_call_find(Arena *arena, const char *text, bool any, CCall *call);
/* Whether a parameter is `name`, or (`indirect`) its address. `v = k` is both v and k. */
bool c_call_passes(const CCall *call, const char *name, size_t *parameter, bool *indirect);
