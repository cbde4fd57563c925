/* Guesses which functions make and end an object, and what else to pass them. */
#pragma once

#include "ops/read/header/handle.h"

/* How well `function`, called `name` less its prefix, would serve; 0 is not at all. */
typedef int RoleScore(const Handle *handle, const Declaration *function, const char *name);
RoleScore score_as_create, score_as_free, score_as_deinit;

/* C text for each parameter of `function` but the object, in a list that lives in `arena`. */
GPtrArray *invent_arguments(Arena *arena, const Handle *handle, const Declaration *function);

/* Whether `parameter` is an integer named as a length or a capacity is. */
bool names_a_length(const Parameter *parameter);
