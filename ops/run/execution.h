/* An execution of a pair, in the form that both the model and the real code can run. */
#pragma once

#include "ops/run/script.h"

typedef struct {
    Script *setup;  /* builds the state */
    Call a, b;      /* with their results in the execution's own order */
    bool b_first;   /* that order, in which both calls are allowed */
    Script *suffix; /* later calls, by which the final states of the two orders are compared */
} Execution;

Execution *execution_new(void); /* with empty scripts */
Execution *execution_copy(const Execution *execution);
void execution_free(Execution *execution);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(Execution, execution_free)

/* The setup, the two calls in the given order, and the suffix. */
Script *execution_script(const Execution *execution, bool b_first);
/* The same with the model's results, cut before the first call that the model does not allow. */
Script *execution_trace(const Description *description, const Execution *execution, bool b_first);
/* Whether the two traces, whoever ran them, show it commuting: both calls are allowed in both, the
 * suffix is allowed equally far, and every call has the same results. */
bool execution_traces_agree(const Execution *execution, const Script *ab, const Script *ba);

/* The frame for conditions: PAIR_SLOTS_MAX values at most. */
void execution_frame(const Execution *execution, Value *frame);

/* For storing, on one line. Decoding gives no results, and NULL if the text does not fit. */
char *execution_encode(const Execution *execution);
Execution *execution_decode(const Description *description, const char *text);
