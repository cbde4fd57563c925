/* Small sets of numbers, kept in a GArray in the order in which they were added. */
#pragma once

#include "ops/lang/type.h"

static inline bool numbers_contain(const GArray *numbers, Number number) {
    for (guint i = 0; i < numbers->len; i++)
        if (g_array_index(numbers, Number, i) == number)
            return true;
    return false;
}

static inline void numbers_add_once(GArray *numbers, Number number) {
    if (!numbers_contain(numbers, number))
        g_array_append_val(numbers, number);
}

static inline void numbers_add_with_neighbours(GArray *numbers, Number number) {
    for (int offset = -1; offset <= 1; offset++)
        numbers_add_once(numbers, number + offset);
}
