/* Adds a header's functions to a description, as its implementation and its operations. */
#pragma once

#include "ops/read/header/binding.h"

/* What the C must include, as strings: `header`, what it needs, and what `create` needs. */
GPtrArray *describe_includes(Arena *arena, const Unit *unit, const char *header,
                             const CallBinding *create);

/* Adds the implementation, which includes the header of `input`. `place` is the handle's. */
Implementation *describe_implementation(Description *description, const Input *input,
                                        const Unit *unit, const Handle *handle, Place place,
                                        const CallBinding *create, const CallBinding *destroy);

Operation *describe_operation(Description *description, const CallBinding *binding,
                              const char *name, Place place, GError **error);

/* Adds `text` at `place` to one of an implementation's lists. */
void describe_word(Arena *arena, GPtrArray *list, Place place, const char *text);
