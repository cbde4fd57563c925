/* Whether two conditions of a pair differ on some execution. */
#pragma once

#include "gen_spex/result/result.h"
#include "ops/smt/pair.h"

/* Two calls, for people. */
typedef struct {
    const char *a, *b; /* "add(1)", or in the calls view "add(1) -> true" */
    const char *state; /* in the state view, the state before both; otherwise NULL */
} CallPairText;

typedef struct {
    bool decided;             /* false if the solver gave up on either question */
    const CallPairText *less; /* the old condition holds of it and the new does not; or NULL */
    const CallPairText *more; /* the other way round */
} ConditionDifference;

/* Compares `old`, in the terms of `result`, with the condition of `pair`, over the executions that
 * exist now: those of the result's model, or those within the pair's domain if it has no model.
 *
 * Those are the ones to ask about, since whatever was built on the old condition now meets the new
 * code. An execution that has become possible counts, although the old condition took it not to
 * happen and holds of it only by chance. One that is no longer possible harms no one. */
ConditionDifference condition_compare(Smt *smt, Arena *arena, const Result *result,
                                      const Facts *facts, const Pair *pair, const Expr *old);
