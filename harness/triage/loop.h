/* Finds the stretches of a script that could be written as a loop. */
#pragma once

#include "ops/run/script.h"

/* `rounds` times the same `period` operations, in which each argument moves by a steady stride. */
typedef struct {
    size_t period, rounds;
} Loop;

/* The longest that starts at `from` and ends by `end`; failing one, that call alone, once. */
Loop loop_at(const Script *script, size_t from, size_t end);

static inline size_t loop_length(Loop loop) {
    return loop.period * loop.rounds;
}
