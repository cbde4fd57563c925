/* Executions that show why a condition is what it is, or why a hand-written one is wrong. */
#pragma once

#include "gen_spex/infer/space.h"

/* An execution that the oracle has answered, and what it is shown for. */
typedef struct {
    const char *title;
    const Sample *sample;
} TitledSample;

/* Learns `pair`, and finds an execution for each clause of its condition, one that does not
 * commute, and the look-alikes if it is conservative. Returns TitledSample *, in the space's arena;
 * NULL on a finding. */
GPtrArray *explain_pair(Space *space, Pair *pair, GError **error);

typedef enum {
    VERDICT_UNSOUND,
    VERDICT_UNDECIDED, /* no proof, and no counterexample that could be run */
    VERDICT_SOUND,     /* whether it is the weakest is not known */
    VERDICT_TOO_STRICT,
    VERDICT_WEAKEST,
} Verdict;

typedef struct {
    Verdict verdict;
    GPtrArray *examples; /* of TitledSample *, in the space's arena */
} Verification;

/* Judges `condition`. `pair` receives the notes and, for the weakest, its precision. False if it
 * does not parse, and on a finding. */
bool verify_condition(Space *space, Pair *pair, const Snippet *condition,
                      Verification *verification, GError **error);
