/* Writes a condition on a Servois file as SMT-LIB, for another solver to read. */
#pragma once

#include "ops/lang/condition.h"
#include "ops/smt/smt.h"

/* All in SMT-LIB, with sets as arrays. */
typedef struct {
    const char *declarations; /* the sorts and functions of the preamble, a command a line */
    const char *parameters;   /* "((a.v E) (b.v E) (S (Array E Bool)))": what the view sees */
    const char *condition;    /* one term over those, on one line */
} ServoisScript;

/* The texts live in `arena`. Fails if the file or the condition has a mistake. */
bool servois_script(Smt *smt, Arena *arena, const Description *description, const Operation *a,
                    const Operation *b, View view, const char *condition, ServoisScript *script,
                    GError **error);
