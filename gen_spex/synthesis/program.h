/* The guessed model of one operation: what it requires, and then a list of rules, of which the
 * first whose test holds gives the results and changes the state. */
#pragma once

#include "gen_spex/synthesis/grammar.h"
#include "ops/run/interpret.h"

/* Anything longer would be fitted to the samples, and no pleasure to read. */
enum { REQUIREMENTS_MAX = 3, RULES_MAX = 5, THRESHOLDS_MAX = 2 };

typedef struct {
    const Term *test;                /* NULL in the last rule */
    const Term *results[FIELDS_MAX]; /* by field, over the state before; NULL for 0 */
    const Effect *effect;
} Rule;

typedef struct {
    const Term *requirements[REQUIREMENTS_MAX]; /* together, they say what the `guard` says */
    size_t n_requirements;
    Rule rules[RULES_MAX];
    size_t n_rules;
    bool gives_results, gives_effect; /* with neither, nothing is known of the operation */
} Program;

static inline bool program_gives_effect(const Program *program) {
    return program->gives_effect;
}

static inline bool program_is_whole(const Program *program) {
    return program->gives_results && program->gives_effect;
}

/* Like interpret_call, for as much as the program gives. `values` are those of a call of `op`. */
Step program_step(const Program *program, const Operation *op, State *state, Value *values);
/* False if a value leaves its type. */
bool effect_apply(const Effect *effect, State *state, const Value *arguments);

/* The most that any of its rules does. */
EffectKind program_change(const Program *program);
/* Whether its results, or whether it may be called, tell something about the state. */
bool program_observes(const Program *program);
/* Whether some result is just the size of the collection. */
bool program_gives_size(const Program *program);
