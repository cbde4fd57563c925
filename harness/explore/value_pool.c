#include "harness/explore/value_pool.h"

enum { SMALL = 4, TRIES = 12, FAVOURITES = 3 };

Number value_pool_special(const ValuePool *pool) {
    const GArray *constants = pool->profile->constants, *limits = pool->profile->boundaries->limits;
    const size_t index = value_pool_below(pool, constants->len + limits->len);
    return index < constants->len ? g_array_index(constants, Number, index)
                                  : g_array_index(limits, Number, index - constants->len);
}

ValuePool value_pool_new(const CodeProfile *profile, GRand *random, PaletteStyle style) {
    ValuePool pool = {profile, random, .outlandish = style != PALETTE_SMALL};
    const Palette palette = draw_palette(random, profile->boundaries, style);
    const size_t wanted = 2 + value_pool_below(&pool, PALETTE_MAX),
                 count = MIN(palette.n_few, wanted);
    const bool spread = style == PALETTE_SMALL && value_pool_below(&pool, 3) == 0;
    for (size_t i = 0; i < count; i++)
        value_pool_add(&pool, spread ? (Number)value_pool_below(&pool, 14) - 4 : palette.few[i]);
    const GArray *constants = profile->constants;
    if (style == PALETTE_EDGES && constants->len) {
        const Number constant =
            g_array_index(constants, Number, value_pool_below(&pool, constants->len));
        pool.count = MIN(pool.count, 2);
        value_pool_add(&pool, constant);
        /* Its neighbour, or what collides with another value in a table of that size. */
        value_pool_add(&pool, constant + (value_pool_below(&pool, 2)
                                              ? (Number)value_pool_below(&pool, 3) - 1
                                              : pool.values[0]));
    }
    if (style == PALETTE_EDGES && value_pool_below(&pool, 2)) { /* Special cases meet each other. */
        pool.count = 0;
        for (size_t i = 0; i < 2; i++)
            value_pool_add(&pool, value_pool_special(&pool));
    }
    if (value_pool_below(&pool, 2))
        value_pool_add(&pool, (Number)value_pool_below(&pool, 2));
    return pool;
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
    const FieldTraits *traits = code_profile_field(pool->profile, op, field);
    if (type->n_members)
        return type->members[value_pool_below(pool, type->n_members)].value;
    if (type->sort == SORT_BOOL)
        return (Number)value_pool_below(pool, 2);
    if (pool->count == 0 ||
        (pool->outlandish && traits->kind->numeric && value_pool_below(pool, 2)))
        return (Number)value_pool_below(pool, SMALL);
    const Number value = pool->values[value_pool_below(pool, pool->count)];
    /* A small value stays small in a type that has no room for it. */
    return value < type->min && value >= -SMALL ? SMALL - 1 - value : value;
}

bool value_pool_call(const ValuePool *pool, const Operation *op, Call *call) {
    *call = (Call){.op = op};
    for (size_t try = 0; try < TRIES; try++) {
        for (size_t i = 0; i < op->n_args; i++) {
            const FieldTraits *traits = code_profile_field(pool->profile, op, i);
            call->values[i] = try > TRIES / 3 && value_pool_below(pool, 3)
                                  ? traits->few[value_pool_below(pool, traits->n_few)]
                                  : value_pool_argument(pool, op, i);
        }
        if (code_profile_fit(pool->profile, call))
            return true;
    }
    return false;
}

const Operation *value_pool_operation(const ValuePool *pool) {
    size_t index = value_pool_below(pool, code_profile_n_ops(pool->profile));
    for (size_t try = 0; try < 3 && pool->profile->ops[index].only_reads; try++)
        index = value_pool_below(pool, code_profile_n_ops(pool->profile));
    return description_op(pool->profile->description, index);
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
