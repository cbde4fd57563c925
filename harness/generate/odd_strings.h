/* Strings other than "s1", "s2" and so on: empty, long, or easily taken for each other. They have
 * identities like any string; templates/harness_strings.h spells them. */
#pragma once

#include "ops/run/script.h"

enum { ODD_GROUP_SIZE = 6, ODD_GROUPS = 4106 };

/* Whether any operation takes a string. */
bool odd_strings_apply(const Description *description);

bool odd_string_is(const Type *type, Number value);
/* `value`, or a plain string in place of an odd one. */
Number odd_string_avoid(const Type *type, Number value);
/* As a C literal; a long one is cut short, and followed by its length. */
void odd_string_print(GString *out, Number value);

/* Whether an audit of this effort tries the group. */
bool odd_group_is_telling(size_t group, size_t effort);
/* Writes the members of the group for the strings 1 to ODD_GROUP_SIZE. A model compares strings
 * only for equality, so the script's results remain the model's. */
void odd_group_substitute(size_t group, Script *script);
