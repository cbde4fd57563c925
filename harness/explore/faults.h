/* Lets exploring go on after the code has failed in one operation, by setting that one aside. */
#pragma once

#include "harness/explore/batch_runner.h"

typedef struct {
    const Operation *op;
    Call call;        /* the one of `op` that is at fault */
    const char *what; /* "crashed", "hung" and so on */
    /* It failed only on unusual arguments, in a description that was guessed. So the likely cause
     * is a `requires` that the guess lacks, and the code is not to be blamed. */
    bool is_misuse;
    bool is_slow; /* it takes seconds to see it fail */
} Fault;

/* Whose fault the runner's finding is. `op` is NULL if it has none, or it takes no call. */
Fault fault_of_finding(BatchRunner *batches);
