/* The calls worth trying in a search over a model's states. */
#pragma once

#include "ops/lang/kinds.h"
#include "ops/run/interpret.h"

typedef struct {
    const Description *description;
    const Kinds *kinds;
    bool in_range;   /* real code will make the calls, so none may overflow */
    gint64 deadline; /* on g_get_monotonic_time's clock; 0 for none */
} Walk;

/* Runs the call; false if it may not be made, and then `state` is of no further use. */
bool walk_step(const Walk *walk, State *state, Call *call);
bool walk_expired(const Walk *walk);

enum { HINTS_MAX = 64, CHOICES_MAX = 16 };

/* Values that look promising, best first. */
typedef struct {
    struct {
        const Kind *kind;
        Number value;
    } items[HINTS_MAX];
    size_t count;
} Hints;

void hints_add(Hints *hints, const Kind *kind, Number value);
/* Adds what sets `to` apart from `from`: the first key, index and value that differ in each
 * collection, and each scalar with its change. */
void hints_add_difference(Hints *hints, const Walk *walk, const State *from, const State *to);

/* Steps through a few hundred calls of one operation at most. Each argument takes the hints of its
 * own kind, then 1, 0 and its kind's constants. */
typedef struct {
    const Operation *op;
    Number choices[FIELDS_MAX][CHOICES_MAX];
    size_t counts[FIELDS_MAX];
    size_t next, total;
} CandidateCalls;

void candidate_calls_start(CandidateCalls *calls, const Walk *walk, const Operation *op,
                           const Hints *hints);
bool candidate_calls_next(CandidateCalls *calls, Call *call);
