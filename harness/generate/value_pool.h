/* The values of one script: a few that recur, so that calls keep meeting, and a series of new ones.
 * Random calls and scripts are drawn from them. */
#pragma once

#include "harness/generate/generator.h"

enum { VALUE_POOL_MAX = 24 };

typedef enum {
    POOL_SMALL,     /* around 0; the series ascends or descends */
    POOL_COLLIDING, /* alike modulo a likely table size */
    POOL_EDGES,
    POOL_SCATTERED,
    POOL_STYLES
} PoolStyle;

typedef struct {
    const Generator *generator;
    GRand *random;
    Number values[VALUE_POOL_MAX];
    size_t count;
    Number next, stride; /* of the series; a stride of 0 scatters it over the whole type */
    bool no_positions;   /* the values are no use as positions, so those are mostly small instead */
} ValuePool;

ValuePool value_pool_draw(const Generator *generator, GRand *random, PoolStyle style);
/* The same with no value twice, often with 0, 1 or constants of the code, and with no series. */
ValuePool value_pool_new(const Generator *generator, GRand *random, PoolStyle style);
/* Adds a value, unless the pool has it or is full. */
void value_pool_add(ValuePool *pool, Number value);
/* Adds the arguments and results of a call, but for flags. */
void value_pool_add_call(ValuePool *pool, const Operation *op, const Number *values);

static inline size_t value_pool_below(const ValuePool *pool, size_t count) {
    return draw_below(pool->random, count);
}

/* The next of the series. */
Number value_pool_fresh(ValuePool *pool);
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
