/* Finds the states from which races are likeliest: those in which the object is about to grow, to
 * become full, or to change its ways in any other manner. */
#pragma once

#include "harness/generate/generator.h"
#include "harness/threads/examine.h"

/* After `length` calls of `fill`, the next one does something new. The arguments of the fill's
 * calls count up from 1. */
typedef struct {
    const Script *fill;
    size_t length;
    size_t work; /* the steps that this next call takes, or 0 */
} StartState;

/* Of StartState. Lives in `arena`. */
GArray *start_states_find(Arena *arena, Examiner *examiner, const Generator *generator);
