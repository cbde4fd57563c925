/* Learns conditions from the code alone: the executions that exploring finds are the domain. */
#pragma once

#include "gen_spex/infer/space.h"

typedef struct {
    const char *folder;              /* of harness_build */
    const char *const *preprocessor; /* as in BuildOptions */
    guint64 seed;                    /* of the last check; nothing else depends on it */
    unsigned effort;                 /* 1 at the least; N is about N times as long */
    double timeout;                  /* seconds for each pair; 0 for no limit */
} ExploreOptions;

typedef struct Exploration Exploration;

/* Fails, at its place, on a `requires` that only a model could decide. */
bool exploration_check(const Description *description, GError **error);

/* Runs nothing yet. The code is explored once, for the first pair; a pair's answer does not depend
 * on which others are asked. Any model is ignored. Lives in `arena`. */
Exploration *exploration_new(Arena *arena, const Description *description,
                             const ExploreOptions *options);

/* The tested condition of operations a and b, in the `calls` or `args` view. NULL on a finding. */
Pair *exploration_pair(Exploration *exploration, View view, size_t a, size_t b, GError **error);

/* The executions from which exploration_pair learns, in `arena`; a may come after b. A condition
 * that the space adopts must first survive refute(), as a learned one must. Its pair is
 * EVIDENCE_TESTED, which is the caller's to say. NULL on a finding. */
Space *exploration_space(Exploration *exploration, Arena *arena, View view, size_t a, size_t b,
                         GError **error);

/* Sentences (strings, in the exploration's arena) on what was tried for the pairs so far. */
GPtrArray *exploration_bounds(const Exploration *exploration);

/* The shrunk calls behind a finding, or NULL. */
const Script *exploration_failure(const Exploration *exploration);
