#include "harness/explore/mutate.h"

enum {
    SHORT = 32,      /* a longer script is tried less often, in proportion */
    NEW_VALUES = 90, /* from here up, a short setup is unlikely to have any */
    TRIES_MIN = 48,  /* of a short script */
    BUDGET_OF_KIN = 100000,
};

typedef struct {
    Observations *observed;
    const CodeProfile *profile;
    Script *setup, *scratch;
    Call a, b;
    ValuePool pool;
} Hunter;

static Hunter hunter_new(Observations *observed) {
    return (Hunter){
        observed, observed->profile, script_new(), script_new(),
        .pool = {.generator = observed->profile->generator, .random = observed->random}};
}

static void hunter_clear(Hunter *hunter) {
    script_free(hunter->setup);
    script_free(hunter->scratch);
}
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(Hunter, hunter_clear)

static size_t below(const Hunter *hunter, size_t count) {
    return value_pool_below(&hunter->pool, count);
}

static Number held_value(const Hunter *hunter) {
    return hunter->pool.values[below(hunter, hunter->pool.count)];
}

/* The values of the two calls, one from the setup, and a few that are related to them or not. */
static void start_from(Hunter *hunter, const Execution *execution) {
    ValuePool *pool = &hunter->pool;
    const size_t length = script_length(execution->setup);
    script_truncate(hunter->setup, 0);
    script_extend(hunter->setup, execution->setup);
    hunter->a = execution->a;
    hunter->b = execution->b;
    pool->count = 0;
    pool->no_positions = below(hunter, 2);
    value_pool_add_call(pool, hunter->a.op, hunter->a.values);
    value_pool_add_call(pool, hunter->b.op, hunter->b.values);
    if (length > 0) {
        const CallInPlace call = script_at(execution->setup, below(hunter, length));
        value_pool_add_call(pool, call.op, call.values);
    }
    value_pool_add(pool, (Number)below(hunter, 8) - 1);
    const Number x = held_value(hunter), y = held_value(hunter);
    const GArray *edges = hunter->profile->generator->boundaries->edges;
    const Number related[] = {x + 1,
                              x - 1,
                              x + 1,
                              x - 1,
                              x + y,
                              x - y,
                              -x,
                              value_pool_special(pool),
                              g_array_index(edges, Number, below(hunter, edges->len))};
    for (size_t i = below(hunter, 3); i > 0; i--)
        value_pool_add(pool, related[below(hunter, G_N_ELEMENTS(related))]);
}

static void copy_calls(const Script *from, size_t first, size_t end, Script *to) {
    for (size_t i = first; i < end; i++) {
        const Call call = script_get(from, i);
        script_append(to, &call);
    }
}

/* Puts hunter->scratch in the place of the setup's calls in [from, to). */
static void splice(Hunter *hunter, size_t from, size_t to) {
    copy_calls(hunter->setup, to, script_length(hunter->setup), hunter->scratch);
    script_truncate(hunter->setup, from);
    script_extend(hunter->setup, hunter->scratch);
    script_truncate(hunter->scratch, 0);
}

/* One of [0, count), often at an end. */
static size_t some_place(const Hunter *hunter, size_t count) {
    const size_t choice = below(hunter, 4);
    return choice == 0 ? 0 : choice == 1 ? below(hunter, count) : count - 1;
}

static void change_argument(const Hunter *hunter, Call *call) {
    Call changed = *call;
    if (call->op->n_args == 0)
        return;
    const size_t field = below(hunter, call->op->n_args);
    changed.values[field] = value_pool_argument(&hunter->pool, call->op, field);
    if (generator_fit(hunter->profile->generator, &changed))
        *call = changed;
}

/* Arguments that are x become y, and the other way round. */
static void exchange_in_call(const Hunter *hunter, Number x, Number y, Call *call) {
    Call changed = *call;
    for (size_t i = 0; i < call->op->n_args; i++)
        changed.values[i] = call->values[i] == x ? y : call->values[i] == y ? x : call->values[i];
    if (generator_fit(hunter->profile->generator, &changed))
        *call = changed;
}

static void exchange(Hunter *hunter, bool in_calls_too) {
    const Number x = held_value(hunter), y = held_value(hunter);
    for (size_t i = 0; i < script_length(hunter->setup); i++) {
        Call call = script_get(hunter->setup, i);
        exchange_in_call(hunter, x, y, &call);
        script_set(hunter->setup, i, &call);
    }
    if (in_calls_too) {
        exchange_in_call(hunter, x, y, &hunter->a);
        exchange_in_call(hunter, x, y, &hunter->b);
    }
}

/* Enough calls to make a position that is in play exist, or just a few. */
static void insert_fill(Hunter *hunter, size_t place) {
    const GArray *fillers = hunter->profile->fillers;
    const Number position = held_value(hunter) + (Number)below(hunter, 3);
    const bool reachable = position > 0 && position <= (Number)hunter->profile->reach &&
                           below(hunter, (size_t)position) < SHORT;
    const size_t count = reachable ? (size_t)position : 1 + below(hunter, 8);
    const Filler *filler = &g_array_index(fillers, Filler, below(hunter, fillers->len));
    const Number starts[] = {filler_start(hunter->profile->generator, filler), held_value(hunter),
                             NEW_VALUES};
    filler_append(hunter->profile->generator, filler, starts[below(hunter, G_N_ELEMENTS(starts))],
                  count, hunter->scratch);
    splice(hunter, place, place);
}

static void change_setup(Hunter *hunter) {
    const size_t length = script_length(hunter->setup), choice = below(hunter, length ? 12 : 6);
    const size_t place = some_place(hunter, length + (choice < 6));
    if (choice < 4) {
        value_pool_script(&hunter->pool, 1 + (choice == 0), hunter->scratch);
        splice(hunter, place, place);
    } else if (choice == 4) {
        insert_fill(hunter, place);
    } else if (choice == 5) {
        value_pool_script(&hunter->pool, below(hunter, 7), hunter->scratch);
        splice(hunter, 0, length);
    } else if (choice < 8) {
        value_pool_script(&hunter->pool, choice - 6, hunter->scratch);
        splice(hunter, place, place + 1);
    } else if (choice < 11) {
        Call call = script_get(hunter->setup, place);
        change_argument(hunter, &call);
        script_set(hunter->setup, place, &call);
    } else {
        exchange(hunter, false);
    }
}

/* The positive arguments become 1, 2, 3 and so on, in the same order: short setups reach those. */
static void shrink_calls(Hunter *hunter) {
    g_autoptr(GArray) values = g_array_new(FALSE, FALSE, sizeof(Number));
    Call *calls[] = {&hunter->a, &hunter->b};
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
        if (generator_fit(hunter->profile->generator, &small))
            *calls[side] = small;
    }
    hunter->pool.count = 0;
    for (size_t i = 0; i <= values->len + 1; i++)
        value_pool_add(&hunter->pool, (Number)i);
}

static void change_calls(Hunter *hunter) {
    const size_t choice = below(hunter, 8);
    if (choice == 0)
        shrink_calls(hunter);
    else if (choice < 3)
        exchange(hunter, true);
    else
        change_argument(hunter, below(hunter, 2) ? &hunter->a : &hunter->b);
}

static void try(const Hunter *hunter) {
    observations_try(hunter->observed, hunter->setup, &hunter->a, &hunter->b);
}

/* The same calls with a fill from `start` before their setup or after it, of about `length` calls
 * in all. */
static void try_padded(Hunter *hunter, const Execution *execution, const Filler *filler,
                       Number start, size_t length) {
    const size_t own = script_length(execution->setup);
    for (size_t count = length - MIN(length, MIN(own, 3) + 2); count <= length; count++)
        for (size_t after = 0; after <= (own > 0); after++) {
            start_from(hunter, execution);
            filler_append(hunter->profile->generator, filler, start, count, hunter->scratch);
            splice(hunter, after * own, after * own);
            try(hunter);
        }
}

static void try_at_capacities(Hunter *hunter, const Execution *execution) {
    const GArray *capacities = hunter->profile->capacities;
    for (guint i = 0; i < capacities->len && script_length(execution->setup) < SHORT; i++) {
        const Capacity *capacity = &g_array_index(capacities, Capacity, i);
        const Filler *filler = &capacity->filler;
        const bool any_values =
            filler->stride && filler->op->n_args &&
            !generator_field(hunter->profile->generator, filler->op, 0)->kind->numeric;
        try_padded(hunter, execution, filler,
                   any_values ? NEW_VALUES : filler_start(hunter->profile->generator, filler),
                   capacity->length);
    }
}

/* The same calls after a fill that ends near `position`: of new values, or of one that they show.
 */
static void try_at_position(Hunter *hunter, const Observation *observation, const Filler *filler,
                            size_t position) {
    const Execution *execution = &observation_any(observation)->execution;
    g_autoptr(Script) nothing = script_new();
    const Execution bare = {.setup = nothing, .a = execution->a, .b = execution->b};
    if (filler->stride) {
        const Number start = filler->at_zero || below(hunter, 2)
                                 ? NEW_VALUES
                                 : filler_start(hunter->profile->generator, filler);
        try_padded(hunter, &bare, filler, start, position + 1);
        try_padded(hunter, execution, filler, start, position + 1);
    }
    const Filler steady = {filler->op, 0, true};
    for (size_t i = 0; i < observation->n_slots && !filler->stride; i++)
        if (!observations_kind(hunter->observed, i)->numeric)
            try_padded(hunter, &bare, &steady, observation->frame[i], position + 1);
}

static void try_at_positions(Hunter *hunter, const Observation *observation) {
    const CodeProfile *profile = hunter->profile;
    g_autoptr(GArray) positions = g_array_new(FALSE, FALSE, sizeof(Number));
    for (size_t i = 0; i < observation->n_slots; i++)
        if (observations_kind(hunter->observed, i)->numeric && observation->frame[i] > 0 &&
            observation->frame[i] < (Number)profile->reach)
            numbers_add_once(positions, observation->frame[i]);
    for (guint i = 0; i < positions->len; i++)
        for (guint j = 0; j < profile->fillers->len && !hunter->observed->hits; j++) {
            const Filler *filler = &g_array_index(profile->fillers, Filler, j);
            if (!profile->generator->ops[filler->op->index].only_reads)
                try_at_position(hunter, observation, filler,
                                (size_t)g_array_index(positions, Number, i));
        }
}

/* What `wanted` shows where `donor` shows `value`. Its own values make way for those. */
static Number translate(const Observations *observed, const Observation *donor,
                        const Observation *wanted, const Kind *kind, Number value) {
    for (size_t i = 0; i < donor->n_slots; i++)
        if (donor->frame[i] == value && observations_kind(observed, i) == kind)
            return wanted->frame[i];
    for (size_t i = 0; i < donor->n_slots && !kind->numeric; i++)
        if (wanted->frame[i] == value && observations_kind(observed, i) == kind)
            return NEW_VALUES - 1 - (Number)i;
    return value;
}

/* The calls of `wanted` after the setup of a conflict, as it is and with their values in it. */
static void try_transplant(Hunter *hunter, const Observation *wanted, const Observation *donor) {
    start_from(hunter, &donor->witnesses[false]->execution);
    hunter->a = observation_any(wanted)->execution.a;
    hunter->b = observation_any(wanted)->execution.b;
    try(hunter);
    for (size_t at = 0; at < script_length(hunter->setup); at++) {
        Call call = script_get(hunter->setup, at);
        for (size_t i = 0; i < call.op->n_args; i++)
            call.values[i] = translate(
                hunter->observed, donor, wanted,
                generator_field(hunter->profile->generator, call.op, i)->kind, call.values[i]);
        if (generator_fit(hunter->profile->generator, &call))
            script_set(hunter->setup, at, &call);
    }
    try(hunter);
}

void mutate_among_kin(Observations *observed, const Observation *observation,
                      const GPtrArray *neighbours) {
    g_auto(Hunter) hunter = hunter_new(observed);
    const Budget budget = batch_budget(observed->batches, observed->profile->scale * BUDGET_OF_KIN);
    for (guint i = 0; i < neighbours->len && batch_affords(observed->batches, &budget); i++)
        try_transplant(&hunter, observation, neighbours->pdata[i]);
}

/* Starts from `execution`, or from one that an earlier change led to, so that changes add up. */
static void try_variant(Hunter *hunter, const Execution *execution, bool with_calls) {
    const GPtrArray *escapes = hunter->observed->escapes;
    const Execution *escape =
        escapes->len && below(hunter, 2) ? escapes->pdata[below(hunter, escapes->len)] : NULL;
    start_from(hunter, escape && below(hunter, script_length(escape->setup)) < SHORT / 2
                           ? escape
                           : execution);
    for (size_t i = 1 + below(hunter, 2) * below(hunter, 3); i > 0; i--)
        (with_calls && below(hunter, 2) ? change_calls : change_setup)(hunter);
    try(hunter);
}

bool mutate_look_alike(Observations *observed, Observation *observation,
                       const GPtrArray *neighbours, guint64 calls) {
    if (observation->witnesses[false] || observation->hunted >= calls)
        return observation->witnesses[false] != NULL;
    g_auto(Hunter) hunter = hunter_new(observed);
    const Execution *execution = &observation->witnesses[true]->execution;
    observation->hunted = calls;
    observations_aim(observed, (Aim){.observation = observation});
    mutate_among_kin(observed, observation, neighbours);
    observations_flush(observed);
    const Budget budget = batch_budget(observed->batches, calls);
    const size_t least = MAX(TRIES_MIN / (1 + script_length(execution->setup) / SHORT / 8), 6);
    for (size_t tries = 0; !observed->hits && (tries <= least ? batch_has_time : batch_affords)(
                                                  observed->batches, &budget);
         tries++) {
        try_variant(&hunter, execution, false);
        if (tries != least)
            continue;
        observations_flush(observed);
        try_at_positions(&hunter, observation);
        if (!observed->hits)
            try_at_capacities(&hunter, execution);
    }
    observations_flush(observed);
    if (!observed->hits) { /* Perhaps the states differed, and it takes a rare probe to see that. */
        observations_aim(observed, observed->aim);
        mutate_among_kin(observed, observation, neighbours);
        observations_reconsider(observed, calls / 2);
    }
    observations_aim(observed, (Aim){0});
    return observation->witnesses[false] || !observations_confirm(observed, observation);
}

static const Execution *member_of(const Hunter *hunter, const GPtrArray *group, bool simplest) {
    const size_t index = simplest ? 0 : below(hunter, 1 + below(hunter, group->len));
    return &observation_any(group->pdata[index])->execution;
}

void mutate_conflicts(Observations *observed, const GPtrArray *groups, guint64 calls) {
    g_auto(Hunter) hunter = hunter_new(observed);
    Budget budget = batch_budget(observed->batches, calls);
    for (guint i = 0; i < groups->len && batch_affords(observed->batches, &budget); i++) {
        /* Trying may replace the witness. */
        Execution execution = *member_of(&hunter, groups->pdata[i], true);
        g_autoptr(Script) setup = script_copy(execution.setup);
        execution.setup = setup;
        try_at_capacities(&hunter, &execution);
    }
    budget = batch_budget(observed->batches, calls);
    for (size_t i = 0; groups->len && batch_affords(observed->batches, &budget); i++) {
        const Execution *execution = member_of(&hunter, groups->pdata[i % groups->len], false);
        if (below(&hunter, script_length(execution->setup)) < SHORT)
            try_variant(&hunter, execution, true);
    }
    observations_flush(observed);
}
