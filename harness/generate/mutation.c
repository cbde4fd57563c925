#include "harness/generate/mutation.h"

enum { FEW_CALLS = 8 }; /* the most that one change adds, unless a position needs more */

Mutant *mutant_new(Arena *arena, const Generator *generator, GRand *random) {
    Mutant *mutant = arena_alloc(arena, Mutant, 1);
    *mutant =
        (Mutant){arena_script(arena), arena_script(arena), .pool = {generator, .random = random}};
    return mutant;
}

static Number pooled_value(const Mutant *mutant) {
    return mutant->pool.values[mutant_below(mutant, mutant->pool.count)];
}

void mutant_start(Mutant *mutant, const Execution *execution) {
    ValuePool *pool = &mutant->pool;
    const size_t length = script_length(execution->setup);
    script_truncate(mutant->setup, 0);
    script_extend(mutant->setup, execution->setup);
    mutant->a = execution->a;
    mutant->b = execution->b;
    pool->count = 0;
    pool->no_positions = mutant_below(mutant, 2);
    value_pool_add_call(pool, mutant->a.op, mutant->a.values);
    value_pool_add_call(pool, mutant->b.op, mutant->b.values);
    if (length > 0) {
        const CallInPlace call = script_at(execution->setup, mutant_below(mutant, length));
        value_pool_add_call(pool, call.op, call.values);
    }
    value_pool_add(pool, (Number)mutant_below(mutant, 8) - 1);
    const Number x = pooled_value(mutant), y = pooled_value(mutant);
    const Number special = value_pool_special(pool),
                 edge = draw_among(pool->random, pool->generator->boundaries->edges);
    const Number related[] = {x + 1, x - 1, x + 1, x - 1, x + y, x - y, -x, special, edge};
    for (size_t i = mutant_below(mutant, 3); i > 0; i--)
        value_pool_add(pool, related[mutant_below(mutant, G_N_ELEMENTS(related))]);
}

/* Puts mutant->scratch in the place of the setup's calls in [from, to). */
static void splice(Mutant *mutant, size_t from, size_t to) {
    for (size_t i = to; i < script_length(mutant->setup); i++) {
        const Call call = script_get(mutant->setup, i);
        script_append(mutant->scratch, &call);
    }
    script_truncate(mutant->setup, from);
    script_extend(mutant->setup, mutant->scratch);
    script_truncate(mutant->scratch, 0);
}

/* One of [0, count), often at an end. */
static size_t some_place(const Mutant *mutant, size_t count) {
    const size_t choice = mutant_below(mutant, 4);
    return choice == 0 ? 0 : choice == 1 ? mutant_below(mutant, count) : count - 1;
}

static void change_argument(const Mutant *mutant, Call *call) {
    Call changed = *call;
    if (call->op->n_args == 0)
        return;
    const size_t field = mutant_below(mutant, call->op->n_args);
    changed.values[field] = value_pool_argument(&mutant->pool, call->op, field);
    if (generator_fit(mutant->pool.generator, &changed))
        *call = changed;
}

/* Arguments that are x become y, and the other way round. */
static void exchange_in_call(const Mutant *mutant, Number x, Number y, Call *call) {
    Call changed = *call;
    for (size_t i = 0; i < call->op->n_args; i++)
        changed.values[i] = call->values[i] == x ? y : call->values[i] == y ? x : call->values[i];
    if (generator_fit(mutant->pool.generator, &changed))
        *call = changed;
}

static void exchange(Mutant *mutant, bool in_calls_too) {
    const Number x = pooled_value(mutant), y = pooled_value(mutant);
    for (size_t i = 0; i < script_length(mutant->setup); i++) {
        Call call = script_get(mutant->setup, i);
        exchange_in_call(mutant, x, y, &call);
        script_set(mutant->setup, i, &call);
    }
    if (in_calls_too) {
        exchange_in_call(mutant, x, y, &mutant->a);
        exchange_in_call(mutant, x, y, &mutant->b);
    }
}

void mutant_insert_fill(Mutant *mutant, size_t place, const Filler *filler, Number start,
                        size_t count) {
    filler_append(mutant->pool.generator, filler, start, count, mutant->scratch);
    splice(mutant, place, place);
}

/* Enough calls to make a position that is in play exist, or just a few. */
static void insert_fill(Mutant *mutant, size_t place) {
    const GArray *fillers = mutant->pool.generator->fillers;
    const Number position = pooled_value(mutant) + (Number)mutant_below(mutant, 3);
    const bool reachable = position > 0 && position <= (Number)mutant->pool.generator->reach &&
                           mutant_below(mutant, (size_t)position) < SHORT_SETUP;
    const size_t count = reachable ? (size_t)position : 1 + mutant_below(mutant, FEW_CALLS);
    const Filler *filler = &g_array_index(fillers, Filler, mutant_below(mutant, fillers->len));
    const Number starts[] = {filler_start(mutant->pool.generator, filler), pooled_value(mutant),
                             NEW_VALUES};
    mutant_insert_fill(mutant, place, filler, starts[mutant_below(mutant, G_N_ELEMENTS(starts))],
                       count);
}

void mutant_change_setup(Mutant *mutant) {
    typedef enum { INSERT_TWO, INSERT, FILL, RESTART, DELETE, REPLACE, ARGUMENT, SWAP } SetupChange;
    /* Each as often as it is listed. The first half needs no call to work on. */
    static const SetupChange changes[] = {INSERT_TWO, INSERT,   INSERT,   INSERT,
                                          FILL,       RESTART,  DELETE,   REPLACE,
                                          ARGUMENT,   ARGUMENT, ARGUMENT, SWAP};
    const size_t length = script_length(mutant->setup);
    const SetupChange change =
        changes[mutant_below(mutant, G_N_ELEMENTS(changes) / (length ? 1 : 2))];
    const size_t place = some_place(mutant, length + (change < DELETE));
    if (change == FILL) {
        insert_fill(mutant, place);
    } else if (change == RESTART) {
        value_pool_script(&mutant->pool, mutant_below(mutant, FEW_CALLS - 1), mutant->scratch);
        splice(mutant, 0, length);
    } else if (change == ARGUMENT) {
        Call call = script_get(mutant->setup, place);
        change_argument(mutant, &call);
        script_set(mutant->setup, place, &call);
    } else if (change == SWAP) {
        exchange(mutant, false);
    } else {
        value_pool_script(&mutant->pool, change == INSERT_TWO ? 2 : change != DELETE,
                          mutant->scratch);
        splice(mutant, place, place + (change >= DELETE));
    }
}

/* The positive arguments become 1, 2, 3 and so on, in the same order: short setups reach those. */
static void shrink_calls(Mutant *mutant) {
    g_autoptr(GArray) values = g_array_new(FALSE, FALSE, sizeof(Number));
    Call *calls[] = {&mutant->a, &mutant->b};
    for (size_t side = 0; side < 2; side++)
        for (size_t i = 0; i < calls[side]->op->n_args; i++)
            if (calls[side]->values[i] > 0)
                numbers_add_once(values, calls[side]->values[i]);
    for (size_t side = 0; side < 2; side++) {
        Call small = *calls[side];
        for (size_t i = 0; i < small.op->n_args; i++) {
            const Number value = small.values[i];
            small.values[i] = MIN(value, 0);
            for (guint j = 0; j < values->len; j++)
                small.values[i] += g_array_index(values, Number, j) <= value;
        }
        if (generator_fit(mutant->pool.generator, &small))
            *calls[side] = small;
    }
    mutant->pool.count = 0;
    for (size_t i = 0; i <= values->len + 1; i++)
        value_pool_add(&mutant->pool, (Number)i);
}

/* Mostly the least change, that of one argument. */
void mutant_change_calls(Mutant *mutant) {
    const size_t choice = mutant_below(mutant, 8);
    if (choice == 0)
        shrink_calls(mutant);
    else if (choice < 3)
        exchange(mutant, true);
    else
        change_argument(mutant, mutant_below(mutant, 2) ? &mutant->a : &mutant->b);
}
