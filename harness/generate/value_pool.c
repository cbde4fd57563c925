#include "harness/generate/value_pool.h"

enum {
    DRAWN_MAX = 8,  /* values in a new pool: with more, calls would seldom share one */
    SMALL = 4,      /* positions below this exist after a short script */
    TRIES = 12,     /* to meet a `requires`; after a third of them, with plainer values */
    FAVOURITES = 3, /* operations that make up most of a script */
};

/* Of any magnitude, and either sign. */
static Number scattered(GRand *random) {
    const guint64 high = g_rand_int(random), bits = high << 32 | g_rand_int(random);
    const Number magnitude = bits >> (g_rand_boolean(random) ? 0 : draw_below(random, 56));
    return draw_below(random, 4) ? magnitude : -magnitude;
}

/* Keys collide in a table whose size divides their distance. */
static Number colliding_stride(GRand *random) {
    static const gint64 powers[] = {8, 16, 64, 256, 1024, 1 << 16, 1 << 24, 1LL << 32};
    /* Of every size up to 16, of round sizes, and of primes that tables favour. */
    static const int multiples[] = {720720,
                                    1000,
                                    17 * 19 * 23 * 29 * 31,
                                    37 * 53 * 97 * 101,
                                    127 * 251 * 257,
                                    193 * 389 * 769,
                                    509 * 1009 * 1021};
    if (!draw_below(random, 3)) /* the likely first size itself */
        return 2 + (Number)draw_below(random, 31);
    return g_rand_boolean(random) ? powers[draw_below(random, G_N_ELEMENTS(powers))]
                                  : multiples[draw_below(random, G_N_ELEMENTS(multiples))];
}

ValuePool value_pool_draw(const Generator *generator, GRand *random, PoolStyle style) {
    const BoundaryValues *boundaries = generator->boundaries;
    ValuePool pool = {generator, random, .count = 2 + draw_below(random, DRAWN_MAX - 1)};
    Number base = (Number)draw_below(random, 12) - 3;
    if (style == POOL_COLLIDING)
        pool.stride = colliding_stride(random);
    else if (style == POOL_SMALL)
        pool.stride = draw_below(random, 3) ? 1 : -1;
    if (style == POOL_COLLIDING && base < 0 && g_rand_boolean(random))
        base += pool.stride; /* the last buckets, after which probing wraps around */
    for (size_t i = 0; i < pool.count; i++)
        if (style == POOL_SMALL)
            pool.values[i] = (Number)i + (base < 1 ? -2 : base < 5 ? 0 : 1);
        else if (style == POOL_COLLIDING) /* Some fall in the next bucket, to form clusters. */
            pool.values[i] = base + (Number)i * pool.stride + (i > 2 && g_rand_boolean(random));
        else if (style == POOL_EDGES)
            pool.values[i] =
                draw_among(random, g_rand_boolean(random) ? boundaries->limits : boundaries->edges);
        else
            pool.values[i] = scattered(random);
    pool.next = base;
    return pool;
}

Number value_pool_special(const ValuePool *pool) {
    const BoundaryValues *boundaries = pool->generator->boundaries;
    const GArray *constants = boundaries->constants, *limits = boundaries->limits;
    const size_t index = value_pool_below(pool, constants->len + limits->len);
    return index < constants->len ? g_array_index(constants, Number, index)
                                  : g_array_index(limits, Number, index - constants->len);
}

ValuePool value_pool_new(const Generator *generator, GRand *random, PoolStyle style) {
    ValuePool pool = {generator, random, .no_positions = style != POOL_SMALL};
    const ValuePool drawn = value_pool_draw(generator, random, style);
    const size_t wanted = 2 + value_pool_below(&pool, DRAWN_MAX), count = MIN(drawn.count, wanted);
    const bool spread = style == POOL_SMALL && value_pool_below(&pool, 3) == 0;
    for (size_t i = 0; i < count; i++)
        value_pool_add(&pool, spread ? (Number)value_pool_below(&pool, 14) - 4 : drawn.values[i]);
    const GArray *constants = generator->boundaries->constants;
    if (style == POOL_EDGES && constants->len) {
        const Number constant = draw_among(random, constants);
        pool.count = MIN(pool.count, 2);
        value_pool_add(&pool, constant);
        /* Its neighbour, or what collides with another value in a table of that size. */
        value_pool_add(&pool, constant + (value_pool_below(&pool, 2)
                                              ? (Number)value_pool_below(&pool, 3) - 1
                                              : pool.values[0]));
    }
    if (style == POOL_EDGES && value_pool_below(&pool, 2)) { /* Special cases meet each other. */
        pool.count = 0;
        for (size_t i = 0; i < 2; i++)
            value_pool_add(&pool, value_pool_special(&pool));
    }
    if (value_pool_below(&pool, 2))
        value_pool_add(&pool, (Number)value_pool_below(&pool, 2));
    return pool;
}

Number value_pool_fresh(ValuePool *pool) {
    const Number value = pool->stride ? pool->next : scattered(pool->random);
    pool->next += pool->stride;
    return value;
}

void value_pool_add(ValuePool *pool, Number value) {
    for (size_t i = 0; i < pool->count; i++)
        if (pool->values[i] == value)
            return;
    if (pool->count < VALUE_POOL_MAX)
        pool->values[pool->count++] = value;
}

void value_pool_add_call(ValuePool *pool, const Operation *op, const Number *values) {
    for (size_t i = 0; i < op->n_fields; i++)
        if (!type_is_choice(op->fields[i].type) && type_holds(op->fields[i].type, values[i]))
            value_pool_add(pool, values[i]);
}

Number value_pool_argument(const ValuePool *pool, const Operation *op, size_t field) {
    const Type *type = op->fields[field].type;
    const FieldUsage *usage = generator_field(pool->generator, op, field);
    if (type_is_choice(type))
        return draw_choice(pool->random, type);
    if (pool->count == 0 ||
        (pool->no_positions && usage->kind->numeric && value_pool_below(pool, 2)))
        return (Number)value_pool_below(pool, SMALL);
    const Number value = pool->values[value_pool_below(pool, pool->count)];
    if (type->sort == SORT_BYTES)
        return draw_lookalike(pool->random, type, value);
    /* A small value stays small in a type that has no room for it. */
    return value < type->min && value >= -SMALL ? SMALL - 1 - value : value;
}

bool value_pool_call(const ValuePool *pool, const Operation *op, Call *call) {
    *call = (Call){.op = op};
    for (size_t try = 0; try < TRIES; try++) {
        for (size_t i = 0; i < op->n_args; i++) {
            const FieldUsage *usage = generator_field(pool->generator, op, i);
            call->values[i] = try > TRIES / 3 && value_pool_below(pool, 3)
                                  ? usage->few[value_pool_below(pool, usage->n_few)]
                                  : value_pool_argument(pool, op, i);
        }
        if (generator_fit(pool->generator, call))
            return true;
    }
    return false;
}

const Operation *value_pool_operation(const ValuePool *pool) {
    size_t index = value_pool_below(pool, generator_n_ops(pool->generator));
    for (size_t try = 0; try < 3 && pool->generator->ops[index].only_reads; try++)
        index = value_pool_below(pool, generator_n_ops(pool->generator));
    return description_op(pool->generator->description, index);
}

void value_pool_script(const ValuePool *pool, size_t count, Script *script) {
    const Operation *favourites[FAVOURITES] = {0};
    const size_t n_favourites = 1 + value_pool_below(pool, FAVOURITES);
    for (size_t i = 0; i < n_favourites; i++)
        favourites[i] = value_pool_operation(pool);
    for (size_t i = 0; i < count; i++) {
        Call call;
        const Operation *op = value_pool_below(pool, 4)
                                  ? favourites[value_pool_below(pool, n_favourites)]
                                  : value_pool_operation(pool);
        g_assert(op);
        if (value_pool_call(pool, op, &call))
            script_append(script, &call);
    }
}
