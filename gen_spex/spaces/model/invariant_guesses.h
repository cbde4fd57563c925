/* Simple statements about a model's state that might be invariants. */
#pragma once

#include "ops/lang/description.h"

/* Of Expr *, in `arena`: those that hold of every state on some random walks of the model. Where
 * one implies another, the one that reads better comes first. */
GPtrArray *invariant_guesses(Arena *arena, const Description *description);
