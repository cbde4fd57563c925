/* A guess at a model: one state variable, and for each operation a program that has been fitted to
 * samples of what the code did. */
#pragma once

#include "gen_spex/synthesis/program.h"
#include "gen_spex/synthesis/seeds.h"

typedef struct {
    State *before;
    Recording *calls; /* the call, and then others that show what it did to the state */
    bool is_required; /* it comes from a counterexample, and may not be passed over as noise */
} CallSample;

typedef struct {
    Grammar *grammar;   /* NULL if the operation may not be called */
    GPtrArray *samples; /* of CallSample * */
    Program program;
    unsigned refinements;
    bool tells_apart; /* objects that are in the same state of the model: see congruence.h */
    const char *counterexample; /* the calls that no program explained, in words; or NULL */
} OperationGuess;

typedef struct {
    Arena *arena;
    Recorder *recorder;
    const Seed *seed;
    const Effect *seed_effect;
    Description *state;  /* has the variable, and nothing else */
    OperationGuess *ops; /* by index */
} Guess;

/* With no programs. NULL if the types do not allow the seed. */
Guess *guess_new(Recorder *recorder, const Seed *seed);
void guess_free(Guess *guess);

static inline const Program *guess_program(const Guess *guess, const Operation *op) {
    return &guess->ops[op->index].program;
}

typedef bool ProgramTest(const Program *program);
/* A new list of the operations whose programs pass the test. */
GPtrArray *guess_select(const Guess *guess, ProgramTest *test);
size_t guess_count(const Guess *guess, ProgramTest *test);
/* Whether some program that is whole stores, and some observes. */
bool guess_is_alive(const Guess *guess);

/* Runs the first `count` calls of `script` on `state`, and leaves the script as it is. */
void guess_run(const Guess *guess, State *state, const Script *script, size_t count);
/* Runs the recording on `state` from the call `from` on, and returns the index of the first call
 * that the code answered otherwise, or the length. It stops after a call of unknown effect. */
size_t guess_agrees_until(const Guess *guess, State *state, const Recording *recording,
                          size_t from);
/* The same for all of it, on a new object. */
size_t guess_first_mistake(const Guess *guess, const Recording *recording);

/* Keeps the calls of `recording` from `at` on as a sample of the operation that is called there. */
void guess_add_sample(Guess *guess, const State *before, const Recording *recording, size_t at,
                      bool is_required);
