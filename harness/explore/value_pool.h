/* Random calls over a handful of values, so that the same ones keep meeting. */
#pragma once

#include "harness/explore/code_profile.h"
#include "harness/generate/draw.h"

enum { VALUE_POOL_MAX = 24 };

typedef struct {
    const CodeProfile *profile;
    GRand *random;
    Number values[VALUE_POOL_MAX];
    size_t count;
    bool outlandish; /* the values are no use as positions, so those are mostly small instead */
} ValuePool;

ValuePool value_pool_new(const CodeProfile *profile, GRand *random, PaletteStyle style);
/* Adds a value, unless the pool has it or is full. */
void value_pool_add(ValuePool *pool, Number value);
/* Adds the arguments and results of a call, but for flags. */
void value_pool_add_call(ValuePool *pool, const Operation *op, const Number *values);

static inline size_t value_pool_below(const ValuePool *pool, size_t count) {
    return draw_below(pool->random, count);
}

/* A constant of the code, or a limit of a type. */
Number value_pool_special(const ValuePool *pool);
Number value_pool_argument(const ValuePool *pool, const Operation *op, size_t field);
/* False if no arguments were found that `requires` allows. */
bool value_pool_call(const ValuePool *pool, const Operation *op, Call *call);
/* Any operation, but mostly one that changes the state. */
const Operation *value_pool_operation(const ValuePool *pool);
/* Appends up to `count` calls. Each script favours a few operations, so that none of them keeps
 * undoing what the others build. */
void value_pool_script(const ValuePool *pool, size_t count, Script *script);
