/* Brings a fault down to the fewest threads, calls and switches that still go wrong. */
#pragma once

#include "harness/threads/examine.h"

/* `search` is the plan that found `fault`. The result lives in `arena`, and may be `fault`. */
ThreadFault *fault_shrink(Arena *arena, Examiner *examiner, ThreadFault *fault, spex_plan search);
