/* Prints the state, calls and results in a model that Z3 found, for people to read. */
#pragma once

#include "ops/read/servois/executions.h"

typedef struct {
    const Executions *executions;
    Z3_model model;
    GPtrArray *indices; /* of Z3_ast: the values at which the calls read or write some array */
    bool rival;         /* the choices are read from their other_choices */
} Valuation;

/* These live in the arena of the executions. */

Valuation valuation_new(const Executions *executions, Z3_model model, bool rival);
Z3_ast valuation_of(const Valuation *valuation, Z3_ast term);

/* As in -5, true, "ab", #x01, or E0 for a value of the declared sort E. A set is {E0, E1} and an
 * array {0: 5}; unless `whole`, only at the valuation's indices. */
const char *valuation_text(const Valuation *valuation, Z3_ast term, bool whole);
/* "S = {E0}, size = 1": the state before both calls, and the preamble's constants. */
const char *valuation_state(const Valuation *valuation);
/* "add(E0)" */
const char *valuation_call(const Valuation *valuation, bool of_b);
/* The results among `fields`, which are those of `op`. */
const char *valuation_results(const Valuation *valuation, const Operation *op,
                              const Z3_ast *fields);
