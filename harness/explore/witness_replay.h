/* Runs a recorded execution again, with its later calls written out, so that it can be shown. */
#pragma once

#include "harness/explore/observations.h"

/* The whole execution, and what the code answers in its two orders, each cut before a call that is
 * refused. The caller frees all three. */
Execution *witness_replay(Observations *observed, const Witness *witness, Script *traces[2]);
