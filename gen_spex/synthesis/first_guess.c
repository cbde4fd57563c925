#include "gen_spex/synthesis/first_guess.h"

#include "gen_spex/synthesis/fit.h"
#include "gen_spex/synthesis/inspect.h"

enum {
    STORED_MAX = 3, /* so that a capacity of 4 is not met yet */
    KEYS = 7,
    SELF_JUDGED_TRIES = 3,
    VALUES = 9,
    SAMPLES_WITH_ARGUMENTS = 80,
    SAMPLES_WITHOUT = 32,
};

/* Builds a state with different keys, and appends a call that is likely to be about one of them.
 * Registers are given rising values, which one that keeps the greatest stores too. */
static bool write_question(const Guess *guess, const Operation *op, Script *script, State *state) {
    const Recorder *recorder = guess->recorder;
    Number keys[KEYS] = {1, 2, 3, 4, 5, 6, 7}, value = 0;
    Number pool[3 * STORED_MAX + 5] = {0, (Number)recorder_below(recorder, STORED_MAX + 2),
                                       (Number)recorder_below(recorder, KEYS + 1),
                                       (Number)recorder_below(recorder, VALUES + 1),
                                       (Number)recorder_below(recorder, VALUES + 1)};
    size_t pool_size = 5;
    const size_t count = recorder_below(recorder, STORED_MAX + 1);
    for (size_t i = 0; i < count; i++) {
        const size_t at = recorder_below(recorder, KEYS - i);
        const Number key = keys[at];
        keys[at] = keys[KEYS - 1 - i];
        value = guess->seed->overwrites ? value + 1 + (Number)recorder_below(recorder, 3)
                                        : 1 + (Number)recorder_below(recorder, VALUES);
        if (!seed_append(guess->seed, recorder, script, key, value))
            continue;
        if (!effect_apply(guess->seed_effect, state,
                          script_at(script, script_length(script) - 1).values))
            return false;
        pool[pool_size++] = guess->seed->key < 0 ? state->stores[0].scalar : key;
        pool[pool_size++] = guess->seed->key < 0 ? value : key;
        if (guess->seed->variable.shape == SHAPE_SEQ)
            pool[pool_size++] = (Number)i;
    }
    return recorder_append_drawn(recorder, script, op, pool, pool_size);
}

/* Replaces the operation's samples. With `observers`, each also shows the effect. */
static void take_samples(Guess *guess, const Operation *op, const Observers *observers) {
    g_autoptr(GPtrArray) recordings = recordings_new();
    g_autoptr(GPtrArray) states = g_ptr_array_new_with_free_func((GDestroyNotify)state_free);
    size_t positions[SAMPLES_WITH_ARGUMENTS];
    const size_t count =
        (size_t)(op->n_args ? SAMPLES_WITH_ARGUMENTS : SAMPLES_WITHOUT) / (observers ? 1U : 2U);
    for (size_t i = 0; i < count; i++) {
        g_autoptr(Recording) recording = recording_new();
        g_autoptr(State) state = state_new(guess->state);
        if (!write_question(guess, op, recording->script, state))
            continue;
        positions[recordings->len] = script_length(recording->script) - 1;
        if (observers)
            inspect_append(observers, recording->script, state, false);
        g_ptr_array_add(recordings, g_steal_pointer(&recording));
        g_ptr_array_add(states, g_steal_pointer(&state));
    }
    g_ptr_array_set_size(guess->ops[op->index].samples, 0);
    if (recorder_run_all(guess->recorder, recordings))
        for (guint i = 0; i < recordings->len; i++)
            guess_add_sample(guess, states->pdata[i], recordings->pdata[i], positions[i], false);
}

void first_guess_results(Guess *guess) {
    LIST_FOR_EACH (const Operation, op, guess->recorder->operations) {
        take_samples(guess, op, NULL);
        fit_program(guess, op, true, false);
    }
}

static bool fit_to_new_samples(Guess *guess, const Operation *op) {
    g_autoptr(Arena) arena = arena_new();
    const Observers observers = observers_of(arena, guess, NULL);
    take_samples(guess, op, &observers);
    return fit_program(guess, op, true, true);
}

/* An observer helps to judge its own effect, so a wrong first idea of that is dropped if it leads
 * nowhere. Results that fitted fewer samples may not fit these. */
static bool fit_effect(Guess *guess, const Operation *op) {
    Program *program = &guess->ops[op->index].program;
    for (size_t tries = 0; tries < SELF_JUDGED_TRIES; tries++) {
        if (fit_to_new_samples(guess, op))
            return true;
        if (!program_observes(program))
            break;
        program->gives_effect = false;
    }
    return fit_program(guess, op, false, true);
}

static int compare_arguments(const void *one, const void *other) {
    return (int)(*(Operation *const *)one)->n_args - (int)(*(Operation *const *)other)->n_args;
}

/* The first observers have only each other's single answers to go by, so they are fitted twice. */
void first_guess_effects(Guess *guess, bool needs_all) {
    enum { OBSERVERS_FIRST = 6 };
    g_autoptr(GPtrArray) observers = guess_select(guess, program_observes);
    g_ptr_array_sort(observers, compare_arguments);
    for (guint i = 0; i < MIN(observers->len, OBSERVERS_FIRST); i++)
        fit_effect(guess, observers->pdata[i]);
    bool goes_on = fit_effect(guess, guess->seed->op) &&
                   program_is_whole(guess_program(guess, guess->seed->op));
    LIST_FOR_EACH (const Operation, op, guess->recorder->operations)
        if (!goes_on || (op != guess->seed->op && !fit_effect(guess, op))) {
            guess->ops[op->index].program = (Program){0};
            goes_on = goes_on && !needs_all;
        }
}

bool first_guess_again(Guess *guess) {
    bool found = false;
    LIST_FOR_EACH (const Operation, op, guess->recorder->operations)
        if (!guess_program(guess, op)->gives_effect && !guess->ops[op->index].counterexample)
            found |= fit_effect(guess, op);
    return found;
}
