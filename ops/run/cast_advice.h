/* A model computes with unbounded integers where C's unsigned ones wrap. This finds the place. */
#pragma once

#include "ops/run/script.h"

/* For a script on which the code differs from its model: a sentence that names the last value that
 * the model computed beyond the unsigned type of its operands, and the cast to write. NULL if there
 * is none. */
char *cast_advice(const Description *description, const Script *script);
