/* Puts odd strings (see ops/lang/types/string.h) into scripts. */
#pragma once

#include "ops/lang/types/string.h"
#include "ops/run/script.h"

/* Whether any operation takes an argument of this sort. */
bool operations_take(const Description *description, Sort sort);

/* Whether an audit of this effort tries the group. */
bool odd_group_is_tried(size_t group, size_t effort);
/* Writes the members of the group for the strings 1 to ODD_GROUP_SIZE. A model compares strings
 * only for equality, so the script's results remain the model's. */
void odd_group_substitute(size_t group, Script *script);
