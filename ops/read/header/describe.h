/* Adds a header's functions to a description, as its implementation and its operations. */
#pragma once

#include "ops/read/header/binding.h"

/* Adds the implementation, which includes the header of `input`. `place` is the handle's. */
Implementation *describe_implementation(Description *description, const Input *input,
                                        const Unit *unit, const Handle *handle, Place place,
                                        const CallBinding *create, const CallBinding *destroy);

/* Sets the implementation's `create` and `destroy`. */
void describe_lifecycle(Arena *arena, Implementation *code, const CallBinding *create,
                        const CallBinding *destroy);

/* Gives a new operation its call and its fields. */
bool describe_call(Description *description, Operation *op, const CallBinding *binding,
                   GError **error);
Operation *describe_operation(Description *description, const CallBinding *binding,
                              const char *name, Place place, GError **error);

/* Adds `text` at `place` to one of an implementation's lists. */
void describe_word(Arena *arena, GPtrArray *list, Place place, const char *text);
