/* The predicates that a space over explored code starts with. */
#pragma once

#include "gen_spex/spaces/tested/tested_rows.h"

/* Flags; equality within a kind, and order where it matters; 0, and the constants in results. */
void predicates_add_usual(TestedSpace *space);
