#include "harness/explore/setups.h"

#include "harness/generate/mutation.h"

enum {
    SMALL = 12,
    CALLS_MAX = 8,   /* of a setup that is no fill */
    AIMED_MAX = 3,   /* calls of one whose amounts are aimed */
    FILL_BITS = 6,   /* a fill that aims at no capacity is shorter than 2 to this power */
    USUAL_FILL = 24, /* a longer one is drawn less often, in proportion to its cost */
};

typedef struct {
    const CodeProfile *profile;
    const Call *calls[2];
    ValuePool pool;
    Script *setup;
} SetupWriter;

static Number below_number(GRand *random, Number count) {
    const guint64 high = g_rand_int(random);
    return (Number)(high << 32 | g_rand_int(random)) % MAX(count, 1);
}

/* A total at which the answers change, a constant of the code, or where a type wraps round. */
static Number any_bound(const CodeProfile *profile, GRand *random) {
    const GArray *thresholds = profile->thresholds;
    const size_t choice = draw_below(random, 4);
    if (choice < 2 && thresholds->len)
        return g_array_index(thresholds, Threshold, draw_below(random, thresholds->len)).total;
    return draw_among(random, choice % 3 && profile->constants->len
                                  ? profile->constants
                                  : profile->generator->boundaries->limits);
}

Number setups_any_value(const CodeProfile *profile, GRand *random) {
    const Number offset = (Number)draw_below(random, 3) - 1;
    const Number power = (Number)1 << draw_below(random, (size_t)8 << draw_below(random, 4));
    const size_t choice = draw_below(random, 16);
    return choice < 5    ? (Number)draw_below(random, 1 + draw_below(random, SMALL)) + offset
           : choice < 7  ? any_bound(profile, random) + offset
           : choice < 10 ? below_number(random, ABS(any_bound(profile, random)))
           : choice < 11 ? draw_among(random, profile->generator->boundaries->edges)
           : choice < 13 ? power + offset * (Number)draw_below(random, 2)
           : choice < 15 ? power + below_number(random, power)
                         : -below_number(random, power);
}

static size_t below(const SetupWriter *writer, size_t count) {
    return value_pool_below(&writer->pool, count);
}

/* An argument of the call that can be computed with, or n_args. Numeric ones are preferred. */
static size_t any_quantity(const SetupWriter *writer, const Operation *op) {
    size_t field = op->n_args;
    for (size_t try = 0; try < 2 * op->n_args; try++) {
        const size_t drawn = below(writer, op->n_args);
        if (!type_is_quantity(op->fields[drawn].type))
            continue;
        field = drawn;
        if (generator_field(writer->profile->generator, op, field)->kind->numeric)
            break;
    }
    return field;
}

/* What a bound lacks once one of the two calls, or both, have added to it or taken from it. */
static Number aimed_amount(const SetupWriter *writer) {
    Number amount = below(writer, 4) ? any_bound(writer->profile, writer->pool.random) : 0;
    const int sign = amount && below(writer, 4) ? -1 : 1;
    const size_t left_out = below(writer, 4);
    for (size_t side = 0; side < 2; side++) {
        const Call *call = writer->calls[side];
        const size_t field = any_quantity(writer, call->op);
        if (side != left_out && field < call->op->n_args)
            amount += sign * call->values[field];
    }
    return amount + (below(writer, 2) ? 0 : below(writer, 2) ? 1 : -1);
}

static void write_aimed(const SetupWriter *writer) {
    for (size_t i = 1 + below(writer, 2) * below(writer, AIMED_MAX); i > 0; i--) {
        Call call = *writer->calls[below(writer, 2)];
        if ((below(writer, 2) || writer->profile->generator->ops[call.op->index].only_reads) &&
            !value_pool_call(&writer->pool, value_pool_operation(&writer->pool), &call))
            continue;
        const size_t field = any_quantity(writer, call.op);
        if (field < call.op->n_args && (i == 1 || below(writer, 2)))
            call.values[field] = aimed_amount(writer);
        generator_append(writer->profile->generator, &call, writer->setup);
    }
}

static void write_fill(const SetupWriter *writer) {
    const CodeProfile *profile = writer->profile;
    const GArray *capacities = profile->capacities;
    Filler filler = {value_pool_operation(&writer->pool), 1, below(writer, 2)};
    size_t length = below(writer, (size_t)2 << below(writer, FILL_BITS));
    if (capacities->len && below(writer, 4)) {
        const Capacity *capacity =
            &g_array_index(capacities, Capacity, below(writer, capacities->len));
        if (below(writer, capacity->length) < USUAL_FILL) {
            filler = capacity->filler;
            length = capacity->length - below(writer, MIN(capacity->length, 4));
        }
    }
    const Number starts[] = {filler_start(profile->generator, &filler), NEW_VALUES,
                             writer->pool.values[below(writer, writer->pool.count)] -
                                 (Number)below(writer, length + 2)};
    value_pool_script(&writer->pool, below(writer, 2) * below(writer, 3), writer->setup);
    filler_append(profile->generator, &filler, starts[below(writer, G_N_ELEMENTS(starts))], length,
                  writer->setup);
    value_pool_script(&writer->pool, below(writer, 2) * below(writer, 4), writer->setup);
}

static bool has_quantity(const Operation *op) {
    for (size_t i = 0; i < op->n_args; i++)
        if (type_is_quantity(op->fields[i].type))
            return true;
    return false;
}

void setups_draw(const CodeProfile *profile, GRand *random, const Call *a, const Call *b,
                 Script *setup) {
    SetupWriter writer = {profile, {a, b}, {profile->generator, random, .count = 0}, setup};
    ValuePool *pool = &writer.pool;
    value_pool_add_call(pool, a->op, a->values);
    value_pool_add_call(pool, b->op, b->values);
    for (size_t i = below(&writer, 3) + (pool->count < 2); i > 0; i--)
        value_pool_add(pool, pool->count && below(&writer, 2)
                                 ? pool->values[below(&writer, pool->count)] +
                                       (below(&writer, 2) ? 1 : -1)
                                 : setups_any_value(profile, random));
    pool->no_positions = below(&writer, 4) == 0;
    const size_t choice = below(&writer, 8);
    if (choice < 3 && (has_quantity(a->op) || has_quantity(b->op)))
        write_aimed(&writer);
    else if (choice < 7)
        value_pool_script(pool, below(&writer, 1 + below(&writer, 2 * CALLS_MAX)), setup);
    else
        write_fill(&writer);
}
