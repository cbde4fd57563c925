/* Judges a learned pair by running the model from every small state. It uses the interpreter, and
 * nothing of the solver, the searches for scripts or the analysis of what can be observed. */
#pragma once

#include "gen_spex/spaces/inference.h"

typedef struct Brute Brute;

Brute *brute_new(const Description *description);
void brute_free(Brute *brute);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(Brute, brute_free)

/* What is wrong with the pair, or NULL. Where a conservative pair rejects calls that commute in
 * every small state, spex is asked for the conflict that looks like them, and that is run too. */
char *brute_fault(Brute *brute, Smt *smt, const Inference *inference, const Pair *pair);
/* How often spex had such a conflict, but no script for it. */
size_t brute_unsettled(const Brute *brute);
