#include "harness/explore/descent.h"

enum { PIECES = 4 }; /* into which an amount is split at each step */

typedef struct {
    Observations *observed;
    Execution *conflict;
    Call *call; /* one of its two */
    size_t field;
    bool has_remainder; /* its setup ends with a call that holds what has been taken off so far */
} Descent;

/* The conflict's setup, with `amount` more of the call done beforehand. */
static void write_setup(const Descent *descent, Number amount, Script *setup) {
    script_truncate(setup, 0);
    script_extend(setup, descent->conflict->setup);
    Call part = *descent->call;
    part.values[descent->field] = amount;
    if (descent->has_remainder) {
        part.values[descent->field] +=
            script_at(setup, script_length(setup) - 1).values[descent->field];
        script_truncate(setup, script_length(setup) - 1);
    }
    if (part.values[descent->field] != 0)
        generator_append(descent->observed->generator, &part, setup);
}

/* Replaces the amount by a part of it with which the conflict remains, if there is one. */
static bool step_down(Descent *descent) {
    Observations *observed = descent->observed;
    Execution *conflict = descent->conflict;
    const Call whole = *descent->call;
    const Number amount = whole.values[descent->field];
    const Number part = (amount + (amount < 0 ? 1 - PIECES : PIECES - 1)) / PIECES;
    descent->call->values[descent->field] = part;
    g_autoptr(Script) setup = script_new();
    const size_t before = script_length(conflict->setup);
    for (int i = 0; i < PIECES && generator_fit(observed->generator, descent->call); i++) {
        write_setup(descent, i + 1 < PIECES ? i * part : amount - part, setup);
        const StateComparison *tried =
            observations_try(observed, setup, &conflict->a, &conflict->b);
        observations_flush(observed);
        if (!tried->differ)
            continue;
        descent->has_remainder = script_length(setup) + descent->has_remainder > before;
        script_truncate(conflict->setup, 0);
        script_extend(conflict->setup, setup);
        return true;
    }
    *descent->call = whole;
    return false;
}

void descent_follow(Observations *observed, const Observation *observation) {
    const Execution *start = &observation->witnesses[false]->execution;
    g_autoptr(Script) setup = script_copy(start->setup);
    Execution conflict = {.setup = setup, .a = start->a, .b = start->b};
    Call *calls[] = {&conflict.a, &conflict.b};
    for (size_t side = 0; side < 2; side++)
        for (size_t i = 0; i < calls[side]->op->n_args; i++) {
            Descent descent = {observed, &conflict, calls[side], i, false};
            if (!type_is_quantity(calls[side]->op->fields[i].type))
                continue;
            while (ABS(calls[side]->values[i]) > 1 && step_down(&descent))
                continue;
        }
}
