/* The strings that spex passes. String N is "sN", but for the odd ones: those are empty, long, or
 * easily taken for each other. They come in groups whose members careless code confuses or cannot
 * hold: first some listed groups, and then one for each length. No two are the same. */
#pragma once

#include "ops/lang/type.h"

enum {
    ODD_FIRST = 3 << 18,
    ODD_GROUP_SIZE = 6,
    ODD_GROUPS_LISTED = 8,
    ODD_LENGTH_MAX = 4097, /* just past a page, the largest usual buffer */
    ODD_GROUPS = ODD_GROUPS_LISTED + ODD_LENGTH_MAX + 1,
    ODD_END = ODD_FIRST + ODD_GROUPS * ODD_GROUP_SIZE,
};

static inline bool odd_string_is(const Type *type, Value value) {
    return type->sort == SORT_STRING && value >= ODD_FIRST && value < ODD_END;
}
