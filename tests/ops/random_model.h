/* Seeded random models, over every collection type, sort and statement. */
#pragma once

#include "ops/run/script.h"

/* From each of these seeds on, the models use more of the language. */
enum {
    SEEDS_NARROW = 1000000,           /* unsigned types of 8 and 16 bits, which wrap */
    SEEDS_BITS = 2 * SEEDS_NARROW,    /* those, casts and bit operators */
    SEEDS_METHODS = 3 * SEEDS_NARROW, /* searches, insertion in the middle, ranges, quantifiers */
    SEEDS_END = 4 * SEEDS_NARROW,
};

/* The YAML text of a model with two random operations, followed by plain ones that fill
 * and read each variable. `nonlinear` allows products and quotients of two unknowns. */
char *random_model_text(guint32 seed, bool nonlinear);
Description *random_model(guint32 seed, bool nonlinear);

/* A call with small arguments; an unsigned one may be near its limit. */
Call random_call(GRand *rand, const Operation *op);
