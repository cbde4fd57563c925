/* Draws values of every magnitude, and setups that are likely to matter to two given calls. */
#pragma once

#include "harness/explore/code_profile.h"
#include "harness/generate/value_pool.h"

/* Small, at or below a constant of the code, one that it compares with, at a limit, or of any
 * magnitude. */
Number setups_any_value(const CodeProfile *profile, GRand *random);

/* The same for one argument, but mostly below its ceiling, if it has one. */
Number setups_any_argument(const CodeProfile *profile, GRand *random, const Operation *op,
                           size_t field);

/* Appends calls over the values of a and b. Some bring a sum to where those would take it past a
 * constant or a limit, and some fill the object. */
void setups_draw(const CodeProfile *profile, GRand *random, const Call *a, const Call *b,
                 Script *setup);
