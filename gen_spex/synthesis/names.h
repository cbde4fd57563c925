/* Names for what an inferred model adds to a description. */
#pragma once

#include "ops/lang/description.h"

/* `wanted`, or something like it that no constant, field or C snippet uses. In `arena`. */
const char *names_unused(Arena *arena, const Description *description, const char *wanted);

/* The one constant of the description, or else the one macro of its headers, that has this value;
 * NULL if there is none, or more. Enumerators do not count. */
const char *names_of_number(Arena *arena, const Description *description, Number number);

/* The description's constant of this name, or NULL. */
const Constant *names_find_constant(const Description *description, const char *name);
