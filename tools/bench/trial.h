/* One conjunction to be learned, by spex and by the baselines. */
#pragma once

#include "gen_spex/concept/concept.h"
#include "gen_spex/learner/formula.h"
#include "tools/bench/sheet.h"

enum { SEEDS = 10 };

/* The cells and the target are worked out in plain C, so they check spex and do not depend on it.
 */
typedef struct {
    const Concept *concept;
    const GArray *cells; /* of Bits: all of them */
    Bits example;        /* the cell of the concept's positive example */
    Cube target;
} Trial;

/* Makes the trial of this number, in `arena`. `shared` is the same for all trials of a series. */
typedef Trial *TrialMaker(Arena *arena, size_t number, void *shared, GError **error);
/* Of Trial *: `count` of them, or NULL if one fails. */
GPtrArray *trial_series(Arena *arena, size_t count, TrialMaker *make, void *shared, GError **error);

/* The paper's seven steps, and its twenty pattern definitions. They live in `arena`. */
GPtrArray *steps_trials(Arena *arena, GError **error);
GPtrArray *patterns_trials(Arena *arena, GError **error);

/* Whether `formula` agrees with the target on every cell. */
bool trial_is_exact(const Trial *trial, const Formula *formula);

typedef struct {
    size_t questions, atoms;
    double milliseconds, longest_wait; /* before all the questions, and before any one */
} Taught;

/* Learns it as `spex concept` does, and fails unless that is exact. */
bool trial_teach(const Trial *trial, bool cautious, Taught *taught, GError **error);

/* The questions of SEEDS runs. */
Spread baseline_oracle_guided_by_solver(const Trial *trial);
Spread baseline_oracle_guided_at_random(const Trial *trial);
Spread baseline_cegis(const Trial *trial);
