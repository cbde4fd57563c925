#include "harness/explore/sample.h"

enum {
    BUDGET = 12000,      /* calls for each share of the plan, for a pair with two arguments */
    GROWTH_MAX = 300,    /* a greater constant is filled to only if it proves to be a capacity */
    RESHAPED_MAX = 5000, /* a longer fill costs too much to be drained and filled again */
};

typedef struct {
    Observations *observed;
    const Generator *generator;
    GRand *random;
    const GArray *favourites;
    Script *setup;
} Sampler;

static size_t below(const Sampler *sampler, size_t count) {
    return draw_below(sampler->random, count);
}

static ValuePool begin_setup(const Sampler *sampler, PoolStyle style) {
    ValuePool pool = value_pool_new(sampler->generator, sampler->random, style);
    if (sampler->favourites && sampler->favourites->len) {
        pool.count = MIN(pool.count, 2);
        for (size_t i = 0; i < 2; i++)
            value_pool_add(&pool, draw_among(sampler->random, sampler->favourites));
    }
    script_truncate(sampler->setup, 0);
    return pool;
}

static void try_calls(const Sampler *sampler, const ValuePool *pool) {
    Observations *observed = sampler->observed;
    Call a, b;
    if (value_pool_call(pool, observed->a, &a) && value_pool_call(pool, observed->b, &b))
        observations_try(observed, sampler->setup, &a, &b);
}

static void try_short(const Sampler *sampler, PoolStyle style) {
    const ValuePool pool = begin_setup(sampler, style);
    value_pool_script(&pool, below(sampler, below(sampler, 4) ? 7 : 20), sampler->setup);
    try_calls(sampler, &pool);
}

/* What a fill has put at either end, the positions there, and a value that it does not hold. */
static ValuePool value_pool_after_fill(const Sampler *sampler, size_t length) {
    const Script *setup = sampler->setup;
    const size_t count = script_length(setup);
    ValuePool all = {sampler->generator, sampler->random, .no_positions = below(sampler, 2)},
              pool = all;
    const size_t places[] = {0, 1, count - 2, count - 1, below(sampler, count)};
    for (size_t i = 0; i < G_N_ELEMENTS(places); i++)
        if (places[i] < count) {
            const CallInPlace call = script_at(setup, places[i]);
            value_pool_add_call(&all, call.op, call.values);
        }
    for (int offset = -2; offset <= 3; offset++)
        value_pool_add(&all, (Number)length + offset);
    value_pool_add(&all, 0);
    value_pool_add(&all, -1);
    value_pool_add(&all, value_pool_special(&all));
    for (size_t i = 2 + below(sampler, 3); i > 0; i--)
        value_pool_add(&pool, all.values[below(sampler, all.count)]);
    return pool;
}

static Filler any_filler(const Sampler *sampler, const ValuePool *pool) {
    const GArray *fillers = sampler->generator->fillers;
    const Operation *op = value_pool_operation(pool);
    size_t first = 0, count = 0;
    for (guint i = 0; i < fillers->len; i++)
        if (g_array_index(fillers, Filler, i).op == op && count++ == 0)
            first = i;
    return g_array_index(fillers, Filler, first + (below(sampler, 2) ? 0 : below(sampler, count)));
}

/* Fills, and sometimes drains a part and fills that again, so that a ring wraps round. */
static void try_long(const Sampler *sampler, const Filler *given, size_t length) {
    const Generator *generator = sampler->generator;
    const ValuePool few = begin_setup(sampler, POOL_SMALL);
    Filler filler = given ? *given : any_filler(sampler, &few);
    const size_t shape = length <= RESHAPED_MAX ? below(sampler, 8) : 4;
    if (shape == 0)
        filler.stride = value_pool_draw(generator, sampler->random, POOL_COLLIDING).stride;
    if (shape == 1)
        filler_append(generator, &(Filler){filler.op, -filler.stride, filler.at_zero},
                      (Number)length, length, sampler->setup);
    else
        filler_fill(generator, &filler, length, sampler->setup);
    if (shape == 2 || shape == 3) {
        const Filler drain = any_filler(sampler, &few);
        const size_t count = length - below(sampler, shape == 2 ? length : MIN(length, 3));
        filler_fill(generator, &drain, count, sampler->setup);
        filler_append(generator, &filler, (Number)length + 1, shape == 2 ? count : 0,
                      sampler->setup);
    }
    const ValuePool pool = value_pool_after_fill(sampler, length);
    value_pool_script(&pool, shape == 4 ? 1 + below(sampler, 3) : 0, sampler->setup);
    try_calls(sampler, &pool);
}

/* Near where a table may grow, or a constant of the C may make a difference. */
static size_t growth_length(const Sampler *sampler) {
    const GArray *constants = sampler->generator->boundaries->constants;
    const Number constant =
        constants->len && below(sampler, 2) ? draw_among(sampler->random, constants) : 0;
    const size_t length = constant > 3 && constant <= GROWTH_MAX ? (size_t)constant
                          : below(sampler, 2)                    ? (size_t)4 << below(sampler, 5)
                                                                 : 3 + below(sampler, 24);
    return length - 2 + below(sampler, 4);
}

/* The plain fill comes first, so that each length is met at least once. */
static void try_capacity(const Sampler *sampler, const Capacity *capacity) {
    enum { TRIES_MIN = 4, TRIES_MAX = 48, CALLS = 8000, PAIRS_IN_FULL = 50 };
    const Observations *observed = sampler->observed;
    const size_t variety = 1 + observed->a->n_args + observed->b->n_args;
    const size_t tries =
        observed->profile->effort *
        CLAMP(CALLS / capacity->length, TRIES_MIN, MIN(TRIES_MAX, 6 * variety * variety)) /
        code_profile_thrift(observed->profile, PAIRS_IN_FULL, TRIES_MIN);
    const Budget budget = batch_budget(observed->batches, 0);
    for (size_t length = MAX(capacity->length, 3) - 2; length <= capacity->length + 1; length++)
        for (size_t i = 0; i < tries && batch_has_time(observed->batches, &budget); i++) {
            if (i % 2) {
                try_long(sampler, &capacity->filler, length);
                continue;
            }
            script_truncate(sampler->setup, 0);
            filler_fill(sampler->generator, &capacity->filler, length, sampler->setup);
            const ValuePool pool = value_pool_after_fill(sampler, length);
            try_calls(sampler, &pool);
        }
}

void sample_executions(Observations *observed, GRand *random, const GArray *favourites) {
    static const struct {
        PoolStyle style; /* POOL_STYLES for fills */
        guint64 share;
    } plan[] = {{POOL_SMALL, 4},
                {POOL_EDGES, 3},
                {POOL_COLLIDING, 1},
                {POOL_SCATTERED, 1},
                {POOL_STYLES, 3}};
    g_autoptr(Script) setup = script_new();
    const Sampler sampler = {observed, observed->generator, random, favourites, setup};
    const size_t variety = 2 + MIN(observed->a->n_args + observed->b->n_args, 6);
    for (size_t i = 0; i < G_N_ELEMENTS(plan); i++) {
        const Budget budget =
            batch_budget(observed->batches,
                         observations_allowance(observed, BUDGET * plan[i].share * variety / 4));
        /* Calls that `requires` never allows cost nothing, so tries are counted too. */
        for (guint64 tries = budget.until - observed->batches->spent;
             tries > 0 && batch_affords(observed->batches, &budget); tries--)
            if (plan[i].style == POOL_STYLES)
                try_long(&sampler, NULL, growth_length(&sampler));
            else
                try_short(&sampler, plan[i].style);
        observations_flush(observed);
    }
    for (guint i = 0; i < observed->profile->capacities->len; i++)
        try_capacity(&sampler, &g_array_index(observed->profile->capacities, Capacity, i));
    observations_flush(observed);
}
