/* Short scripts that the solver chooses, for where the interpreter's searches find none. */
#pragma once

#include "ops/run/script.h"
#include "ops/smt/encode.h"

/* A solver for these searches: it gives up soon, and repeatably. */
Theory *unroll_theory(Smt *smt, Arena *arena, const Description *description);

typedef struct {
    GPtrArray *choices;
    GPtrArray *arguments; /* of Z3_ast: all that any of the calls may take */
} Unrolled;

/* Runs up to `steps` allowed calls on `state`. Lives in the theory's arena. */
Unrolled *unroll(Theory *theory, const Description *description, Symbolic *state, size_t steps);
/* Appends the calls that `model` chose, without their results. */
void unroll_read(const Unrolled *unrolled, Z3_model model, Script *script);

/* As suffix_find, but trying every script of up to `steps` calls. */
Script *unroll_suffix(Smt *smt, const State *one, const State *other, const Facts *facts,
                      size_t steps);
