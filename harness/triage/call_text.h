/* Writes a call as C: its `call` snippet with the arguments written in, as in `set_add(self, 5)`,
 * or as `add(5)` where that cannot be done. */
#pragma once

#include "ops/run/script.h"

void call_text_append(GString *out, const Call *call);

/* For the body of a loop over `i`, of which `call` is the first round and `next` the second. An
 * argument that changes and is no number is written as in `string(1 + i)`. */
void call_text_append_in_loop(GString *out, const Call *call, const Call *next);
