/* Proposes the ways to call one function as an operation. */
#pragma once

#include "ops/read/header/proposal.h"

/* Adds those that go with each of `constructors` to function->variants, or sets its refusal. */
void propose_variants(const Library *library, const GPtrArray *constructors,
                      ProposedFunction *function);
