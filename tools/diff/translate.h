/* Rewrites a condition of an old description so that it refers to the new one. */
#pragma once

#include "ops/lang/condition.h"

/* The same two operations in each version. */
typedef struct {
    const Description *old, *new;
    const Operation *old_a, *old_b, *new_a, *new_b;
} PairVersions;

/* Arguments and outputs are matched by position, and the two calls by their operations, whichever
 * comes first. State is matched by name, or by position if it was only renamed. Constants keep
 * their old values. NULL, with the name in *lost, if something has no counterpart of its sort. */
Expr *translate(Arena *arena, const PairVersions *versions, const Expr *old, const char **lost);

/* Whether two checked trees are the same but for names. */
bool translate_is_same(const Expr *one, const Expr *other);
