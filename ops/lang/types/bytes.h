/* Runs of bytes, compared by content. Those that spex makes are numbered so that the solver can
 * compute their size: from its low end, the number holds the size modulo BYTES_RADIX, a variant
 * that tells runs of one size apart, and the rest of the size. So 0 is the empty run, and 1, 2 and
 * 3 are "a", "ab" and "abc". Any other run is interned. */
#pragma once

#include "ops/lang/expr.h"

enum {
    BYTES_RADIX = 64,
    BYTES_VARIANT_DIGITS = 4,
    BYTES_SIZE_STEP = 1 << 30, /* BYTES_RADIX to the power of 1 + BYTES_VARIANT_DIGITS */
    BYTES_SIZE_MAX = (1 << 20) - 1,
};

#define BYTES_VALUE_MAX ((Value)(BYTES_SIZE_MAX / BYTES_RADIX + 1) * BYTES_SIZE_STEP - 1)

Value bytes_numbered(size_t size, size_t variant);
size_t bytes_size(Value value);
