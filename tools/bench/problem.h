/* One benchmark problem: a conjunction to be learned, by spex and by the baselines. */
#pragma once

#include "gen_spex/concept/concept.h"
#include "gen_spex/learner/formula.h"
#include "tools/bench/count_table.h"

enum { SEEDS = 10 };

/* The cells and the target are worked out in plain C, to check spex independently. */
typedef struct {
    const Concept *concept;
    const GArray *cells; /* of Bits: all of them */
    Bits example;        /* the cell of the concept's positive example */
    Cube target;
} Problem;

/* The paper's seven steps, and its twenty pattern definitions. They live in `arena`.
 * Of Problem *; NULL if one cannot be read. */
GPtrArray *steps_problems(Arena *arena, GError **error);
GPtrArray *patterns_problems(Arena *arena, GError **error);

/* Whether `formula` agrees with the target on every cell. */
bool problem_is_exact(const Problem *problem, const Formula *formula);

typedef struct {
    size_t questions, atoms;
    double milliseconds, longest_wait; /* before all the questions, and before any one */
} LearningEffort;

/* Learns it as `spex concept` does, and fails unless that is exact. */
bool problem_learn(const Problem *problem, bool as_published, LearningEffort *effort,
                   GError **error);

/* The questions of SEEDS runs. */
Spread baseline_oracle_guided_by_solver(const Problem *problem);
Spread baseline_oracle_guided_at_random(const Problem *problem);
Spread baseline_cegis(const Problem *problem);
