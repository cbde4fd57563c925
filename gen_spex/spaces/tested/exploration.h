/* Learns conditions from the code alone: the executions that exploring finds are the domain. */
#pragma once

#include "gen_spex/infer/space.h"
#include "harness/run/coverage.h"

typedef struct {
    const char *folder;              /* of harness_build */
    const char *const *preprocessor; /* as in BuildOptions */
    guint64 seed;                    /* of the last check; nothing else depends on it */
    unsigned effort;                 /* 1 at the least; N is about N times as long */
    double timeout;                  /* seconds for the code, and for each pair; 0 for no limit */
    bool movers; /* only executions in which a came first count, and a may come after b */
} ExploreOptions;

typedef struct Exploration Exploration;

/* Fails, at its place, on a `requires` that only a model could decide. */
bool exploration_check(const Description *description, GError **error);

/* Runs nothing yet. The code is explored once, for the first pair; a pair's answer does not depend
 * on which others are asked. Any model is ignored. Lives in `arena`. */
Exploration *exploration_new(Arena *arena, const Description *description,
                             const ExploreOptions *options);

/* From now on, a finding in one operation sets that one aside, and the others are still learned.
 * `last_failure`, if not NULL, is from script_encode: calls to try first. */
void exploration_go_on(Exploration *exploration, const char *last_failure);

/* The tested condition of operations a and b, in the `calls` or `args` view. NULL on a finding
 * after which exploring does not go on. */
Pair *exploration_pair(Exploration *exploration, View view, size_t a, size_t b, GError **error);

/* Makes a pair `false` and partial if one of its operations has been set aside since. */
void exploration_revise(const Exploration *exploration, Pair *pair);

/* Whether something came to light while a pair was learned that changes the later pairs. */
bool exploration_changed_midway(const Exploration *exploration);

/* The executions from which exploration_pair learns, in `arena`; a may come after b. A condition
 * that the space adopts must first survive refute(), as a learned one must. Its pair is
 * EVIDENCE_TESTED, which is the caller's to say. NULL on a finding. */
Space *exploration_space(Exploration *exploration, Arena *arena, View view, size_t a, size_t b,
                         GError **error);

/* Sentences (strings, in the exploration's arena) on what was tried for the pairs so far. */
GPtrArray *exploration_bounds(const Exploration *exploration);

/* How many the pairs so far have tested; and the first of the bounds, which says so. */
size_t exploration_executions(const Exploration *exploration);
char *exploration_executions_text(size_t executions, unsigned effort);

/* What the traced part of exploring ran, in the exploration's arena; or NULL. */
const Coverage *exploration_coverage(const Exploration *exploration);

/* The first finding after which exploring went on, or NULL. */
const GError *exploration_finding(const Exploration *exploration);
/* The shrunk calls behind a finding, or NULL. */
const Script *exploration_failure(const Exploration *exploration);
