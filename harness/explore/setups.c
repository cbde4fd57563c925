#include "harness/explore/setups.h"

#include "harness/generate/mutation.h"

enum {
    SMALL = 12,
    CALLS_MAX = 8,   /* of a setup that is no fill */
    AIMED_MAX = 4,   /* calls of one whose amounts are aimed */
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
    if (choice == 0 && profile->operands->len)
        return draw_among(random, profile->operands);
    return choice < 5    ? (Number)draw_below(random, 1 + draw_below(random, SMALL)) + offset
           : choice < 7  ? any_bound(profile, random) + offset
           : choice < 10 ? below_number(random, ABS(any_bound(profile, random)))
           : choice < 11 ? draw_among(random, profile->generator->boundaries->edges)
           : choice < 13 ? power + offset * (Number)draw_below(random, 2)
           : choice < 15 ? power + below_number(random, power)
                         : -below_number(random, power);
}

Number setups_any_argument(const CodeProfile *profile, GRand *random, const Operation *op,
                           size_t field) {
    const Number ceiling = profile->ops[op->index].ceilings[field];
    const size_t choice = draw_below(random, 8);
    return choice == 0              ? below_number(random, op->fields[field].type->max)
           : ceiling && choice == 1 ? ceiling + 1 - (Number)draw_below(random, 3)
           : ceiling && choice < 7  ? below_number(random, ceiling + 1)
                                    : setups_any_value(profile, random);
}

static size_t below(const SetupWriter *writer, size_t count) {
    return value_pool_below(&writer->pool, count);
}

/* Mostly with arguments that the two calls have in the same type, so that a key is not taken for an
 * amount. False if none were found that are allowed. */
static bool draw_call(const SetupWriter *writer, const Operation *op, Call *call) {
    if (!value_pool_call(&writer->pool, op, call))
        return false;
    Call typed = *call;
    for (size_t i = 0; i < op->n_args; i++) {
        size_t seen = below(writer, 4) ? 0 : FIELDS_MAX;
        for (size_t side = 0; side < 2; side++)
            for (size_t j = 0; j < writer->calls[side]->op->n_args; j++)
                if (writer->calls[side]->op->fields[j].type == op->fields[i].type &&
                    below(writer, ++seen) == 0)
                    typed.values[i] = writer->calls[side]->values[j];
    }
    if (generator_fit(writer->profile->generator, &typed))
        *call = typed;
    return true;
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

/* The same, but mostly one that is known to add up to a threshold, if there is one. */
static size_t any_amount(const SetupWriter *writer, const Operation *op) {
    ARRAY_FOR_EACH (const Threshold, threshold, writer->profile->thresholds)
        if (threshold->op == op && below(writer, 4))
            return threshold->field;
    return any_quantity(writer, op);
}

/* What a bound lacks once one of the two calls, or both, have added to it or taken from it. */
static Number aimed_amount(const SetupWriter *writer) {
    Number amount = below(writer, 4) ? any_bound(writer->profile, writer->pool.random) : 0;
    const int sign = amount && below(writer, 4) ? -1 : 1;
    const size_t left_out = below(writer, 4);
    for (size_t side = 0; side < 2; side++) {
        const Call *call = writer->calls[side];
        const size_t field = any_amount(writer, call->op);
        if (side != left_out && field < call->op->n_args)
            amount += sign * call->values[field];
    }
    return amount + (below(writer, 2) ? 0 : below(writer, 2) ? 1 : -1);
}

static void write_aimed(const SetupWriter *writer) {
    for (size_t i = 1 + below(writer, AIMED_MAX); i > 0; i--) {
        Call call = *writer->calls[below(writer, 2)];
        if ((below(writer, 2) || writer->profile->generator->ops[call.op->index].only_reads) &&
            !draw_call(writer, value_pool_operation(&writer->pool), &call))
            continue;
        const size_t field = any_amount(writer, call.op);
        if (field < call.op->n_args && (i == 1 || below(writer, 2)))
            call.values[field] = aimed_amount(writer);
        generator_append(writer->profile->generator, &call, writer->setup);
    }
}

/* For each key that the two calls name, brings a sum to within their amounts of a threshold. */
static void write_near_threshold(const SetupWriter *writer, const Threshold *threshold) {
    const Operation *op = threshold->op;
    Number amounts = 0;
    for (size_t side = 0; side < 2; side++) {
        const Call *call = writer->calls[side];
        for (size_t i = 0; i < call->op->n_args; i++)
            if (call->op->fields[i].type == op->fields[threshold->field].type)
                amounts += ABS(call->values[i]);
    }
    const size_t key = threshold->field == 0;
    for (size_t i = 0; i < (op->n_args > 1 ? writer->pool.count : 1); i++) {
        Call call;
        if (!draw_call(writer, op, &call) || (op->n_args > 1 && below(writer, 6) == 0))
            continue;
        call.values[key] = writer->pool.values[i];
        call.values[threshold->field] =
            threshold->total -
            below_number(writer->pool.random, MIN(amounts, threshold->total) + 2) + 1;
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

/* Calls of one operation all over its own range, which the two calls may name in other terms: by a
 * word and a mask, say, where it takes the number of a bit. */
static void write_scattered(const SetupWriter *writer) {
    Call call = {.op = value_pool_operation(&writer->pool)};
    for (size_t count = 1 + below(writer, USUAL_FILL); count > 0; count--) {
        for (size_t i = 0; i < call.op->n_args; i++)
            call.values[i] = setups_any_argument(writer->profile, writer->pool.random, call.op, i);
        generator_append(writer->profile->generator, &call, writer->setup);
    }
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
    const size_t choice = below(&writer, 10);
    const GArray *thresholds = profile->thresholds;
    if (choice < 2 && thresholds->len && below(&writer, 4))
        write_near_threshold(
            &writer, &g_array_index(thresholds, Threshold, below(&writer, thresholds->len)));
    else if (choice < 3 && (count_quantities(a->op) || count_quantities(b->op)))
        write_aimed(&writer);
    else if (choice < 7)
        value_pool_script(pool, below(&writer, 1 + below(&writer, (size_t)2 * CALLS_MAX)), setup);
    else if (choice < 9)
        write_scattered(&writer);
    else
        write_fill(&writer);
}
