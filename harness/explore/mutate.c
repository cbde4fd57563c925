#include "harness/explore/mutate.h"

enum {
    TRIES_MIN = 48, /* random changes to a short setup, before fills, which cost more, are tried */
    TRIES_MIN_LONG = 6,                /* the same for the longest */
    CALLS_PER_SHARE = 8 * SHORT_SETUP, /* TRIES_MIN is divided among the stretches of this length */
    OWN_COUNTED_MAX = 3, /* calls of a setup that may count towards a capacity, beside a and b */
    TRANSPLANT_BUDGET = 100000, /* calls, to try the setups of neighbouring conflicts */
};

static void try(Observations *observed) {
    observations_try(observed, observed->mutant->setup, &observed->mutant->a, &observed->mutant->b);
}

/* The same calls with a fill from `start` before their setup or after it, of about `length` calls
 * in all. */
static void try_padded(Observations *observed, const Execution *execution, const Filler *filler,
                       Number start, size_t length) {
    const size_t own = script_length(execution->setup);
    for (size_t count = length - MIN(length, MIN(own, OWN_COUNTED_MAX) + 2); count <= length;
         count++)
        for (size_t after = 0; after <= (own > 0); after++) {
            mutant_start(observed->mutant, execution);
            mutant_insert_fill(observed->mutant, after * own, filler, start, count);
            try(observed);
        }
}

static void try_at_capacities(Observations *observed, const Execution *execution) {
    const GArray *capacities = observed->profile->capacities;
    for (guint i = 0; i < capacities->len && script_length(execution->setup) < SHORT_SETUP; i++) {
        const Capacity *capacity = &g_array_index(capacities, Capacity, i);
        const Filler *filler = &capacity->filler;
        const bool any_values = filler->stride && filler->op->n_args &&
                                !generator_field(observed->generator, filler->op, 0)->kind->numeric;
        try_padded(observed, execution, filler,
                   any_values ? NEW_VALUES : filler_start(observed->generator, filler),
                   capacity->length);
    }
}

/* The same calls after a fill to near `position`: of new values, or of one that they show. */
static void try_at_position(Observations *observed, const Observation *observation,
                            const Filler *filler, size_t position) {
    const Execution *execution = &observation_any(observation)->execution;
    g_autoptr(Script) nothing = script_new();
    const Execution bare = {.setup = nothing, .a = execution->a, .b = execution->b};
    if (filler->stride) {
        const Number start = filler->at_zero || mutant_below(observed->mutant, 2)
                                 ? NEW_VALUES
                                 : filler_start(observed->generator, filler);
        try_padded(observed, &bare, filler, start, position + 1);
        try_padded(observed, execution, filler, start, position + 1);
    }
    const Filler steady = {filler->op, 0, true};
    Number values[PAIR_SLOTS_MAX];
    observations_values(observed, execution, values);
    for (size_t i = 0; i < observation->n_slots && !filler->stride; i++)
        if (!observations_kind(observed, i)->numeric)
            try_padded(observed, &bare, &steady, values[i], position + 1);
}

static void try_at_positions(Observations *observed, const Observation *observation) {
    const Generator *generator = observed->generator;
    g_autoptr(GArray) positions = g_array_new(FALSE, FALSE, sizeof(Number));
    for (size_t i = 0; i < observation->n_slots; i++)
        if (observations_kind(observed, i)->numeric && observation->frame[i] > 0 &&
            observation->frame[i] < (Number)generator->reach)
            numbers_add_once(positions, observation->frame[i]);
    for (guint i = 0; i < positions->len; i++)
        for (guint j = 0; j < generator->fillers->len && !observed->hits; j++) {
            const Filler *filler = &g_array_index(generator->fillers, Filler, j);
            if (!generator->ops[filler->op->index].only_reads)
                try_at_position(observed, observation, filler,
                                (size_t)g_array_index(positions, Number, i));
        }
}

/* What `wanted` has where `donor` has `value`. Its own values make way for those. */
static Number translate(const Observations *observed, const Number *donor, const Number *wanted,
                        const Kind *kind, Number value) {
    const size_t n_slots = observed->a->n_fields + observed->b->n_fields;
    for (size_t i = 0; i < n_slots; i++)
        if (donor[i] == value && observations_kind(observed, i) == kind)
            return wanted[i];
    for (size_t i = 0; i < n_slots && !kind->numeric; i++)
        if (wanted[i] == value && observations_kind(observed, i) == kind)
            return NEW_VALUES - 1 - (Number)i;
    return value;
}

void mutate_translate(const Observations *observed, const Execution *donor, const Execution *wanted,
                      Script *setup) {
    Number from[PAIR_SLOTS_MAX], to[PAIR_SLOTS_MAX];
    observations_values(observed, donor, from);
    observations_values(observed, wanted, to);
    for (size_t at = 0; at < script_length(setup); at++) {
        Call call = script_get(setup, at);
        for (size_t i = 0; i < call.op->n_args; i++)
            call.values[i] =
                translate(observed, from, to,
                          generator_field(observed->generator, call.op, i)->kind, call.values[i]);
        if (generator_fit(observed->generator, &call))
            script_set(setup, at, &call);
    }
}

/* The calls of `wanted` after the setup of a conflict, as it is and with their values in it. */
static void try_transplant(Observations *observed, const Observation *wanted,
                           const Observation *donor) {
    /* Trying may replace the witnesses, so only copies of their calls are used after it. */
    const Execution from = donor->witnesses[false]->execution;
    const Execution to = observation_any(wanted)->execution;
    mutant_start(observed->mutant, &from);
    observed->mutant->a = to.a;
    observed->mutant->b = to.b;
    try(observed);
    mutate_translate(observed, &from, &to, observed->mutant->setup);
    try(observed);
}

void mutate_transplant(Observations *observed, const Observation *observation,
                       const GPtrArray *neighbours) {
    const Budget budget =
        batch_budget(observed->batches, observations_allowance(observed, TRANSPLANT_BUDGET));
    for (guint i = 0; i < neighbours->len && batch_affords(observed->batches, &budget); i++)
        try_transplant(observed, observation, neighbours->pdata[i]);
}

/* Starts from `execution`, or from one that an earlier change led to, so that changes add up. */
static void try_variant(Observations *observed, const Execution *execution, bool with_calls) {
    const GPtrArray *near_misses = observed->near_misses;
    const Execution *near_miss =
        near_misses->len && mutant_below(observed->mutant, 2)
            ? near_misses->pdata[mutant_below(observed->mutant, near_misses->len)]
            : NULL;
    mutant_start(observed->mutant,
                 near_miss && mutant_below(observed->mutant, script_length(near_miss->setup)) <
                                  SHORT_SETUP / 2
                     ? near_miss
                     : execution);
    for (size_t i = 1 + mutant_below(observed->mutant, 2) * mutant_below(observed->mutant, 3);
         i > 0; i--)
        (with_calls && mutant_below(observed->mutant, 2) ? mutant_change_calls
                                                         : mutant_change_setup)(observed->mutant);
    try(observed);
}

bool mutate_look_alike(Observations *observed, Observation *observation,
                       const GPtrArray *neighbours, guint64 usual_calls) {
    if (observation->witnesses[false] || observation->searched >= usual_calls)
        return observation->witnesses[false] != NULL;
    const Execution *execution = &observation->witnesses[true]->execution;
    observation->searched = usual_calls;
    observations_set_target(observed, (SearchTarget){.observation = observation});
    const guint64 calls = observations_allowance(observed, usual_calls);
    mutate_transplant(observed, observation, neighbours);
    observations_flush(observed);
    const Budget budget = batch_budget(observed->batches, calls);
    const size_t least =
        MAX(TRIES_MIN / (1 + script_length(execution->setup) / CALLS_PER_SHARE), TRIES_MIN_LONG);
    for (size_t tries = 0; !observed->hits && (tries <= least ? batch_has_time : batch_affords)(
                                                  observed->batches, &budget);
         tries++) {
        try_variant(observed, execution, false);
        if (tries != least)
            continue;
        observations_flush(observed);
        try_at_positions(observed, observation);
        if (!observed->hits)
            try_at_capacities(observed, execution);
    }
    observations_flush(observed);
    if (!observed->hits) { /* Perhaps the states differed, and it takes a rare probe to see that. */
        observations_set_target(observed, observed->target);
        mutate_transplant(observed, observation, neighbours);
        observations_reconsider(observed, calls / 2);
    }
    observations_set_target(observed, (SearchTarget){0});
    return observation->witnesses[false] || !observations_confirm(observed, observation);
}

static const Execution *member_of(const Observations *observed, const GPtrArray *group,
                                  bool simplest) {
    const size_t index =
        simplest ? 0
                 : mutant_below(observed->mutant, 1 + mutant_below(observed->mutant, group->len));
    return &observation_any(group->pdata[index])->execution;
}

void mutate_conflicts(Observations *observed, const GPtrArray *groups, guint64 calls) {
    Budget budget = batch_budget(observed->batches, calls);
    for (guint i = 0; i < groups->len && batch_affords(observed->batches, &budget); i++) {
        /* Trying may replace the witness. */
        Execution execution = *member_of(observed, groups->pdata[i], true);
        g_autoptr(Script) setup = script_copy(execution.setup);
        execution.setup = setup;
        try_at_capacities(observed, &execution);
    }
    budget = batch_budget(observed->batches, calls);
    for (size_t i = 0; groups->len && batch_affords(observed->batches, &budget); i++) {
        const Execution *execution = member_of(observed, groups->pdata[i % groups->len], false);
        if (mutant_below(observed->mutant, script_length(execution->setup)) < SHORT_SETUP)
            try_variant(observed, execution, true);
    }
    observations_flush(observed);
}
