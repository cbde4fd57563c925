/* Compares and prints the arguments and results of an operation in two descriptions. */
#pragma once

#include "ops/lang/description.h"

/* Whether the types are the same, place by place. A field may have a new name, but not one that
 * another had: the C export knows fields by name and the shim's hooks by place. */
bool signature_is_same(const Operation *one, const Operation *other);

/* "pop(n: int) -> bool, value: int", with the members of enums. */
const char *signature_text(Arena *arena, const Operation *op);
