#include "gen_spex/synthesis/guess.h"

#include "gen_spex/synthesis/decision_list.h"

#include <string.h>

static void sample_free(CallSample *sample) {
    state_free(sample->before);
    recording_free(sample->calls);
    g_free(sample);
}

Guess *guess_new(Recorder *recorder, const Seed *seed) {
    Description *state = description_new();
    Arena *arena = state->arena;
    Variable *variable = arena_own(arena, g_memdup2(&seed->variable, sizeof(Variable)), g_free);
    variable->observed = variable->keys_matter = true;
    g_ptr_array_add(state->variables, variable);
    Guess *guess = arena_alloc(arena, Guess, 1);
    *guess =
        (Guess){arena, recorder,
                seed,  NULL,
                state, arena_alloc(arena, OperationGuess, recorder->description->operations->len)};
    LIST_FOR_EACH (const Operation, op, recorder->operations)
        guess->ops[op->index] = (OperationGuess){
            .grammar = grammar_new(arena, state, op),
            .samples = arena_own(arena, g_ptr_array_new_with_free_func((GDestroyNotify)sample_free),
                                 (GDestroyNotify)g_ptr_array_unref)};
    guess->seed_effect = grammar_find_effect(guess->ops[seed->op->index].grammar, seed->effect);
    if (guess->seed_effect)
        return guess;
    guess_free(guess);
    return NULL;
}

void guess_free(Guess *guess) {
    LIST_FOR_EACH (const Operation, op, guess->recorder->description->operations)
        if (guess->ops[op->index].samples)
            g_ptr_array_set_size(guess->ops[op->index].samples, 0);
    description_free(guess->state);
}

GPtrArray *guess_select(const Guess *guess, ProgramTest *test) {
    GPtrArray *selected = g_ptr_array_new();
    LIST_FOR_EACH (Operation, op, guess->recorder->operations)
        if (test(guess_program(guess, op)))
            g_ptr_array_add(selected, op);
    return selected;
}

size_t guess_count(const Guess *guess, ProgramTest *test) {
    g_autoptr(GPtrArray) selected = guess_select(guess, test);
    return selected->len;
}

static bool is_whole_observer(const Program *program) {
    return program_is_whole(program) && program_observes(program);
}

bool guess_is_alive(const Guess *guess) {
    const Program *seed = guess_program(guess, guess->seed->op);
    return program_is_whole(seed) && program_change(seed) == EFFECT_STORES &&
           guess_count(guess, is_whole_observer) > 0;
}

/* Leaves the guess's results in `values`. */
static Step step(const Guess *guess, State *state, CallInPlace call, Value *values) {
    memcpy(values, call.values, call.op->n_fields * sizeof(Value));
    return program_step(guess_program(guess, call.op), call.op, state, values);
}

void guess_run(const Guess *guess, State *state, const Script *script, size_t count) {
    Value values[FIELDS_MAX];
    for (size_t i = 0; i < count; i++)
        step(guess, state, script_at(script, i), values);
}

size_t guess_agrees_until(const Guess *guess, State *state, const Recording *recording,
                          size_t from) {
    const size_t length = script_length(recording->script);
    for (size_t i = from; i < length; i++) {
        const CallInPlace call = script_at(recording->script, i);
        const Program *program = guess_program(guess, call.op);
        if (!program->gives_results && !program->gives_effect)
            break;
        Value values[FIELDS_MAX];
        const Step done = step(guess, state, call, values);
        if (done != (recording->made[i] ? STEP_DONE : STEP_FORBIDDEN) ||
            memcmp(values, call.values, call.op->n_fields * sizeof(Value)) != 0)
            return i;
        if (!program->gives_effect)
            break;
    }
    return length;
}

size_t guess_first_mistake(const Guess *guess, const Recording *recording) {
    g_autoptr(State) state = state_new(guess->state);
    return guess_agrees_until(guess, state, recording, 0);
}

void guess_add_sample(Guess *guess, const State *before, const Recording *recording, size_t at,
                      bool is_required) {
    const Call call = script_get(recording->script, at);
    OperationGuess *op = &guess->ops[call.op->index];
    if (op->samples->len == SAMPLES_MAX)
        g_ptr_array_remove_index(op->samples, 0);
    CallSample *sample = g_new(CallSample, 1);
    *sample =
        (CallSample){state_copy(before),
                     recording_part(recording, at, script_length(recording->script)), is_required};
    g_ptr_array_add(op->samples, sample);
    if (recording->made[at])
        grammar_add_results(op->grammar, before, &call);
}
