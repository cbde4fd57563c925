/* The predicates from which a condition is first built, where there is no model to suggest any. */
#pragma once

#include "gen_spex/spaces/tested/tested_rows.h"

/* Flags; equality within a kind, and order where it matters; 0, and the constants in results. */
void predicates_add_usual(TestedSpace *space);
