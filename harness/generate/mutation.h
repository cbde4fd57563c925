/* Small random changes to an execution, which keep every call allowed. */
#pragma once

#include "harness/generate/value_pool.h"
#include "ops/run/execution.h"

enum {
    SHORT_SETUP = 32, /* calls; a longer setup is tried less often, in proportion to its cost */
    NEW_VALUES = 90, /* from here up, a short setup is unlikely to have any; it still fits a char */
};

typedef struct {
    Script *setup, *scratch;
    Call a, b;
    ValuePool pool;
} Mutant;

/* Lives in `arena`. */
Mutant *mutant_new(Arena *arena, const Generator *generator, GRand *random);

static inline size_t mutant_below(const Mutant *mutant, size_t count) {
    return value_pool_below(&mutant->pool, count);
}

/* Copies it. The pool gets the values of its two calls, of one in its setup, and a few others. */
void mutant_start(Mutant *mutant, const Execution *execution);
void mutant_change_setup(Mutant *mutant);
void mutant_change_calls(Mutant *mutant);
/* As filler_append, at `place` in the setup. */
void mutant_insert_fill(Mutant *mutant, size_t place, const Filler *filler, Number start,
                        size_t count);
