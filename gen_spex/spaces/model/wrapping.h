/* Which unsigned values can wrap. Those that cannot within CALLS_HORIZON calls, such as a 32-bit
 * count that goes up by one, are encoded as plain integers, and a pair whose condition rests on
 * that gets a note. */
#pragma once

#include "gen_spex/spaces/inference.h"

/* Sets every fact that says that something fits its type. */
void wrapping_assume_none(const Description *description, Facts *facts);

/* Drops those of them that cannot be proved from the other facts, and sets facts->wraps_late.
 * Returns whether it dropped one of a variable; the other facts then have to be proved again. */
bool wrapping_find(Smt *smt, const Description *description, Facts *facts);

/* Notes on `pair` if its condition may be false once a value wraps that was taken to fit. */
void wrapping_note(Smt *smt, const Inference *inference, const Expr *condition, Pair *pair);
