/* What to make of a run that went wrong. Each of these stops the batches: with a shrunk finding, or
 * as `disturbed` where the cause is that scripts shared a process. */
#pragma once

#include "harness/explore/batch_runner.h"

/* The code crashed, hung or exited. */
void triage_fatal(BatchRunner *batches, const Run *run);

/* Two runs of the same calls first differ at `index`. */
void triage_unsteady(BatchRunner *batches, const Run *one, const Run *other, size_t index);
