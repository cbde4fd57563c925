#include "harness/explore/region.h"

#include "harness/explore/mutate.h"
#include "harness/explore/setups.h"
#include "harness/generate/odd_strings.h"

enum {
    MOVES_MAX = 4, /* that lead away from a known execution */
    TRIES_TO_MOVE = 4,
    HITS_ENOUGH = 12,  /* The next condition has less room to dodge several conflicts than one. */
    ODD_LENGTHS = 130, /* the awkward strings that are tried cover buffers of 128 bytes */
};

/* An argument of one of the two calls. */
typedef struct {
    Call *call;
    size_t field;
} Argument;

static size_t below(const Region *region, size_t count) {
    return draw_below(region->random, count);
}

static Argument any_argument(const Region *region, Execution *execution) {
    const size_t split = execution->a.op->n_args;
    const size_t index = below(region, split + execution->b.op->n_args);
    return index < split ? (Argument){&execution->a, index}
                         : (Argument){&execution->b, index - split};
}

static const Kind *kind_at(const Region *region, const Call *call, size_t field) {
    return generator_field(region->observed->generator, call->op, field)->kind;
}

/* A value that the code may relate to `value`: by a sum, a remainder, a quotient or a bit. */
static Number related_value(const Region *region, Number value) {
    const Number other = setups_any_value(region->observed->profile, region->random);
    const Number small = 1 + ABS(other) % 1024, bit = (Number)1 << (value & 63);
    const Number related[] = {value,         value + 1,     value - 1,     value + other,
                              other - value, value + small, value - small, value % small,
                              value / small, value ^ other, bit,           -value};
    return related[below(region, G_N_ELEMENTS(related))];
}

/* Moves the values of one kind by the same distance, results too: all, or those that are equal. */
static void move_together(const Region *region, Execution *execution, Argument moved, Number to,
                          bool all) {
    const Kind *kind = kind_at(region, moved.call, moved.field);
    const Number from = moved.call->values[moved.field];
    Call *calls[] = {&execution->a, &execution->b};
    for (size_t side = 0; side < 2; side++)
        for (size_t i = 0; i < calls[side]->op->n_fields; i++)
            if (kind_at(region, calls[side], i) == kind && (all || calls[side]->values[i] == from))
                calls[side]->values[i] += to - from;
}

static void move(const Region *region, Execution *execution) {
    const Argument moved = any_argument(region, execution), other = any_argument(region, execution);
    const Number to = below(region, 3) ? setups_any_value(region->observed->profile, region->random)
                                       : related_value(region, other.call->values[other.field]);
    const size_t choice = below(region, 6);
    if (choice < 3)
        moved.call->values[moved.field] = to;
    else
        move_together(region, execution, moved, to, choice == 3);
}

bool region_admits(const Region *region, const Execution *execution, Call *call) {
    return generator_fit(region->observed->generator, call) &&
           observations_satisfy(region->observed, execution, region->on_arguments);
}

/* Takes such a step, if there is one. Steps are numbered, and tried from `first` on. */
static bool step_in(const Region *region, Execution *execution, size_t first) {
    const size_t split = execution->a.op->n_args, steps = 4 * (split + execution->b.op->n_args);
    for (size_t i = 0; i < steps; i++) {
        const size_t step = (first + i) % steps, index = step / 4;
        Execution moved = *execution;
        const Argument argument =
            index < split ? (Argument){&moved.a, index} : (Argument){&moved.b, index - split};
        const Number to = argument.call->values[argument.field] + (step % 2 ? 1 : -1);
        if (!type_is_quantity(argument.call->op->fields[argument.field].type))
            continue;
        if (step % 4 < 2)
            argument.call->values[argument.field] = to;
        else
            move_together(region, &moved, argument, to, false);
        if (generator_fit(region->observed->generator, &moved.a) &&
            region_admits(region, &moved, &moved.b)) {
            *execution = moved;
            return true;
        }
    }
    return false;
}

bool region_borders_on(const Region *region, const Execution *execution) {
    Execution moved = *execution;
    return !observations_satisfy(region->observed, execution, region->on_arguments) &&
           step_in(region, &moved, 0);
}

static void wander(const Region *region, Execution *execution) {
    if (execution->a.op->n_args + execution->b.op->n_args == 0)
        return;
    const size_t moves = below(region, MOVES_MAX + 1);
    for (size_t made = 0, tries = 0; made < moves && tries < moves * TRIES_TO_MOVE; tries++) {
        Execution moved = *execution;
        move(region, &moved);
        if (generator_fit(region->observed->generator, &moved.a) &&
            region_admits(region, &moved, &moved.b)) {
            *execution = moved;
            made++;
        }
    }
}

/* Adds to an amount in the setup what the calls now have less, or more, than those of `donor`. */
static void compensate(const Region *region, Execution *donor, const Execution *execution) {
    const size_t length = script_length(execution->setup);
    if (length == 0 || donor->a.op->n_args + donor->b.op->n_args == 0)
        return;
    const size_t at = length - 1 - below(region, MIN(length, MOVES_MAX));
    Call call = script_get(execution->setup, at);
    const size_t field = below(region, call.op->n_args);
    if (field == call.op->n_args || !type_is_quantity(call.op->fields[field].type))
        return;
    const int sign = below(region, 3) ? 1 : -1;
    for (size_t i = 1 + below(region, 2); i > 0; i--) {
        const Argument old = any_argument(region, donor);
        const Call *new = old.call == &donor->a ? &execution->a : &execution->b;
        call.values[field] += sign * (old.call->values[old.field] - new->values[old.field]);
    }
    if (generator_fit(region->observed->generator, &call))
        script_set(execution->setup, at, &call);
}

/* False if the donor's setup is too long to be tried this time. */
static bool borrow_setup(const Region *region, Execution donor, Execution *execution) {
    if (below(region, script_length(donor.setup)) >= SHORT_SETUP)
        return false;
    script_extend(execution->setup, donor.setup);
    const size_t choice = below(region, 4);
    if (choice < 2)
        mutate_translate(region->observed, &donor, execution, execution->setup);
    for (size_t i = choice % 2 * (1 + below(region, 3)); i > 0; i--)
        compensate(region, &donor, execution);
    return true;
}

/* One more call like one that is there, so that the state grows as the argument did. */
static void repeat_a_call(const Region *region, Mutant *mutant) {
    const size_t length = script_length(mutant->setup);
    const Operation *op = script_at(mutant->setup, below(region, length)).op;
    mutant_insert_fill(mutant, below(region, 2) ? 0 : below(region, length + 1),
                       &(Filler){op, 0, true}, below(region, 4) ? NEW_VALUES + (Number)length : 1,
                       1);
}

/* A bound that was fitted to the sample lies just beyond the furthest conflict that was found, and
 * the next conflict is much like that one. */
static void cross_border(const Region *region, Execution donor, Execution *execution) {
    Mutant *mutant = region->observed->mutant;
    mutant_start(mutant, &donor);
    Execution crossed = {.setup = mutant->setup, .a = donor.a, .b = donor.b};
    if (step_in(region, &crossed, below(region, (size_t)4 * PAIR_SLOTS_MAX))) {
        execution->a = crossed.a;
        execution->b = crossed.b;
    }
    const size_t choice = below(region, 4);
    if (choice == 0)
        mutate_translate(region->observed, &donor, &crossed, crossed.setup);
    if (choice == 1)
        compensate(region, &donor, &crossed);
    if (choice > 1 && script_length(crossed.setup))
        repeat_a_call(region, mutant);
    if (below(region, 3) == 0)
        mutant_change_setup(mutant);
    script_extend(execution->setup, mutant->setup);
}

/* The first few strings become the members of an awkward group, starting from any of them. */
static void make_strings_odd(const Region *region, Execution *execution) {
    const size_t group = below(region, 2) ? below(region, ODD_GROUPS_LISTED)
                                          : ODD_GROUPS_LISTED + below(region, ODD_LENGTHS);
    const Value first = ODD_FIRST + (Value)(group * ODD_GROUP_SIZE);
    const Value turn = (Value)below(region, ODD_GROUP_SIZE);
    g_autoptr(Script) script = script_copy(execution->setup);
    script_append(script, &execution->a);
    script_append(script, &execution->b);
    const size_t length = script_length(execution->setup);
    for (size_t at = 0; at < length + 2; at++) {
        const CallInPlace call = script_at(script, at);
        for (size_t i = 0; i < call.op->n_args; i++)
            if (call.op->fields[i].type->sort == SORT_STRING && call.values[i] <= ODD_GROUP_SIZE)
                call.values[i] = first + (call.values[i] + turn) % ODD_GROUP_SIZE;
    }
    execution->a = script_get(script, length);
    execution->b = script_get(script, length + 1);
    script_truncate(script, length);
    script_truncate(execution->setup, 0);
    script_extend(execution->setup, script);
}

static const Observation *any_of(const Region *region, const GPtrArray *observations) {
    return observations->pdata[below(region, 1 + below(region, observations->len))];
}

void region_draw(const Region *region, Execution *execution) {
    const Execution *start = &observation_any(any_of(region, region->inside))->execution;
    execution->a = start->a;
    execution->b = start->b;
    script_truncate(execution->setup, 0);
    const Execution *border = region->bordering->len && below(region, 5) == 0
                                  ? &any_of(region, region->bordering)->witnesses[false]->execution
                                  : NULL;
    if (border && below(region, script_length(border->setup)) < SHORT_SETUP) {
        cross_border(region, *border, execution);
        return;
    }
    wander(region, execution);
    const size_t choice = below(region, 8);
    const Execution *donor = choice < 2 ? start
                             : choice < 4 && region->conflicts->len
                                 ? &any_of(region, region->conflicts)->witnesses[false]->execution
                                 : NULL;
    if (!donor || !borrow_setup(region, *donor, execution) || below(region, 4) == 0)
        setups_draw(region->observed->profile, region->random, &execution->a, &execution->b,
                    execution->setup);
    if (odd_strings_apply(region->observed->profile->description) && below(region, 2))
        make_strings_odd(region, execution);
}

void region_search(const Region *region, guint64 calls) {
    Observations *observed = region->observed;
    const Budget budget = batch_budget(observed->batches, calls);
    const size_t enough = observed->hits + HITS_ENOUGH;
    g_autoptr(Execution) execution = execution_new();
    while (observed->hits < enough && batch_affords(observed->batches, &budget)) {
        region_draw(region, execution);
        observations_try(observed, execution->setup, &execution->a, &execution->b);
    }
    observations_flush(observed);
}
