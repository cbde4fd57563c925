#include "harness/explore/region.h"

#include "harness/explore/mutate.h"
#include "harness/explore/setups.h"
#include "harness/generate/odd_strings.h"

enum {
    MOVES_MAX = 4, /* that lead away from a known execution */
    TRIES_TO_MOVE = 10,
    FANS_MAX = 6,
    FAN_VALUES = 256,
    STEPS = 6,         /* of one argument: see step_in */
    HITS_ENOUGH = 12,  /* The next condition has less room to dodge several conflicts than one. */
    ODD_LENGTHS = 130, /* the awkward strings that are tried cover buffers of 128 bytes */
};

/* An argument of one of the two calls. */
typedef struct {
    Call *call;
    size_t field;
} Argument;

static size_t below(const ClauseRegion *region, size_t count) {
    return draw_below(region->random, count);
}

static Argument any_argument(const ClauseRegion *region, Execution *execution) {
    const size_t split = execution->a.op->n_args;
    const size_t index = below(region, split + execution->b.op->n_args);
    return index < split ? (Argument){&execution->a, index}
                         : (Argument){&execution->b, index - split};
}

static const Kind *kind_at(const ClauseRegion *region, const Call *call, size_t field) {
    return generator_field(region->observed->generator, call->op, field)->kind;
}

/* A value that the code may relate to `value`: by a sum, a remainder, a quotient or a bit. */
static Number related_value(const ClauseRegion *region, Number value) {
    const Number other = setups_any_value(region->observed->profile, region->random);
    const Number small = 1 + ABS(other) % 1024, bit = (Number)1 << (value & 63);
    const Number related[] = {value,         value + 1,     value - 1,     value + other,
                              other - value, value + small, value - small, value % small,
                              value / small, value ^ other, bit,           -value};
    return related[below(region, G_N_ELEMENTS(related))];
}

/* Moves the values of one kind by the same distance, results too: all, or those that are equal. */
static void move_together(const ClauseRegion *region, Execution *execution, Argument moved,
                          Number to, bool all) {
    const Kind *kind = kind_at(region, moved.call, moved.field);
    const Number from = moved.call->values[moved.field];
    Call *calls[] = {&execution->a, &execution->b};
    for (size_t side = 0; side < 2; side++)
        for (size_t i = 0; i < calls[side]->op->n_fields; i++)
            if (kind_at(region, calls[side], i) == kind && (all || calls[side]->values[i] == from))
                calls[side]->values[i] += to - from;
}

/* Of an argument of any call of the setup; or any value, if there is none. */
static Number value_in_setup(const ClauseRegion *region, const Script *setup) {
    const size_t length = script_length(setup);
    const CallInPlace call = length ? script_at(setup, below(region, length)) : (CallInPlace){0};
    return call.op && call.op->n_args ? call.values[below(region, call.op->n_args)]
                                      : setups_any_value(region->observed->profile, region->random);
}

static Number destination(const ClauseRegion *region, Execution *execution, Argument moved) {
    const Argument other = any_argument(region, execution);
    const size_t choice = below(region, 8);
    if (choice == 0 && region->landmarks->len)
        return draw_among(region->random, region->landmarks);
    return choice < 2   ? value_in_setup(region, execution->setup)
           : choice < 3 ? other.call->values[other.field]
           : choice < 5 ? related_value(region, other.call->values[other.field])
                        : setups_any_argument(region->observed->profile, region->random,
                                              moved.call->op, moved.field);
}

static void move(const ClauseRegion *region, Execution *execution) {
    const Argument moved = any_argument(region, execution);
    const Number to = destination(region, execution, moved);
    const size_t choice = below(region, 6);
    if (choice < 3)
        moved.call->values[moved.field] = to;
    else
        move_together(region, execution, moved, to, choice == 3);
}

bool region_admits(const ClauseRegion *region, const Execution *execution, Call *call) {
    return generator_fit(region->observed->generator, call) &&
           observations_satisfy(region->observed, execution, region->on_arguments);
}

static bool is_inside(const ClauseRegion *region, Execution *execution) {
    return generator_fit(region->observed->generator, &execution->a) &&
           region_admits(region, execution, &execution->b);
}

/* Takes such a step, if there is one: up or down, with one argument, with those that equal it, or
 * with all of its kind. Steps are numbered, and tried from `first` on. */
static bool step_in(const ClauseRegion *region, Execution *execution, size_t first) {
    const size_t split = execution->a.op->n_args, steps = STEPS * (split + execution->b.op->n_args);
    for (size_t i = 0; i < steps; i++) {
        const size_t step = (first + i) % steps % STEPS, index = (first + i) % steps / STEPS;
        Execution moved = *execution;
        const Argument argument =
            index < split ? (Argument){&moved.a, index} : (Argument){&moved.b, index - split};
        const Number to = argument.call->values[argument.field] + (step % 2 ? 1 : -1);
        if (!type_is_quantity(argument.call->op->fields[argument.field].type))
            continue;
        if (step < 2)
            argument.call->values[argument.field] = to;
        else
            move_together(region, &moved, argument, to, step >= 4);
        if (is_inside(region, &moved)) {
            *execution = moved;
            return true;
        }
    }
    return false;
}

bool region_borders_on(const ClauseRegion *region, const Execution *execution) {
    Execution moved = *execution;
    return !observations_satisfy(region->observed, execution, region->on_arguments) &&
           step_in(region, &moved, 0);
}

/* Makes up to so many moves, each of which ends inside. Returns whether it made any. */
static bool wander(const ClauseRegion *region, Execution *execution, size_t moves) {
    const bool has_arguments = execution->a.op->n_args + execution->b.op->n_args > 0;
    size_t made = 0;
    for (size_t tries = 0; has_arguments && made < moves && tries < TRIES_TO_MOVE; tries++) {
        Execution moved = *execution;
        move(region, &moved);
        if (is_inside(region, &moved)) {
            *execution = moved;
            made++;
        }
    }
    return made > 0;
}

/* Adds to an amount in the setup what the calls now have less, or more, than those of `donor`. */
static void compensate(const ClauseRegion *region, Execution *donor, const Execution *execution) {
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
static bool borrow_setup(const ClauseRegion *region, Execution donor, Execution *execution) {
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
static void repeat_a_call(const ClauseRegion *region, Mutant *mutant) {
    const size_t length = script_length(mutant->setup);
    const Operation *op = script_at(mutant->setup, below(region, length)).op;
    mutant_insert_fill(mutant, below(region, 2) ? 0 : below(region, length + 1),
                       &(Filler){op, 0, true}, below(region, 4) ? NEW_VALUES + (Number)length : 1,
                       1);
}

/* A bound that was fitted to the sample lies just beyond the furthest conflict that was found, and
 * the next conflict is much like that one. */
static void cross_border(const ClauseRegion *region, Execution donor, Execution *execution) {
    Mutant *mutant = region->observed->mutant;
    mutant_start(mutant, &donor);
    Execution crossed = {.setup = mutant->setup, .a = donor.a, .b = donor.b};
    if (step_in(region, &crossed, below(region, (size_t)STEPS * PAIR_SLOTS_MAX))) {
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

/* The first few strings, starting with those of the two calls, become the members of an awkward
 * group from number `turn` on. The members that are easily confused are next to each other. */
static void make_strings_odd(Execution *execution, size_t group, size_t turn) {
    Value plain[ODD_GROUP_SIZE + 1] = {0};
    size_t count = 0;
    for (size_t at = 0; at < script_length(execution->setup) + 2; at++) {
        Call *own = at ? &execution->b : &execution->a;
        const CallInPlace call =
            at < 2 ? (CallInPlace){own->op, own->values} : script_at(execution->setup, at - 2);
        for (size_t i = 0; i < call.op->n_args; i++) {
            if (call.op->fields[i].type->sort != SORT_STRING)
                continue;
            size_t index = 0;
            for (plain[count] = call.values[i]; plain[index] != call.values[i];)
                index++;
            if (index == ODD_GROUP_SIZE)
                continue;
            count += index == count;
            call.values[i] =
                ODD_FIRST + (Value)(group * ODD_GROUP_SIZE + (index + turn) % ODD_GROUP_SIZE);
        }
    }
}

static bool takes_strings(const ClauseRegion *region) {
    return operations_take(region->observed->profile->description, SORT_STRING);
}

/* Any of them; with `simple`, more often one of the first. NULL if there is none. */
static const Observation *any_of(const ClauseRegion *region, const GPtrArray *list, bool simple) {
    return list->len ? list->pdata[below(region, simple ? 1 + below(region, list->len) : list->len)]
                     : NULL;
}

static void write_setup(const ClauseRegion *region, const Execution *donor, Execution *execution) {
    if (!donor || !borrow_setup(region, *donor, execution) || below(region, 4) == 0)
        setups_draw(region->observed->profile, region->random, &execution->a, &execution->b,
                    execution->setup);
}

/* These four return false, and leave `execution` as it was, if they have nothing to start from. */

static bool start_at_border(const ClauseRegion *region, Execution *execution) {
    const Observation *border = any_of(region, region->bordering, below(region, 2));
    if (!border ||
        below(region, script_length(border->witnesses[false]->execution.setup)) >= SHORT_SETUP)
        return false;
    cross_border(region, border->witnesses[false]->execution, execution);
    return true;
}

/* Most arguments of a conflict are in the ranges in which the code does something. */
static bool start_at_conflict(const ClauseRegion *region, Execution *execution) {
    const Observation *conflict = any_of(region, region->conflicts, false);
    if (!conflict)
        return false;
    const Execution *donor = &conflict->witnesses[false]->execution;
    Execution moved = {execution->setup, donor->a, donor->b, .suffix = execution->suffix};
    if (!wander(region, &moved, 1 + below(region, 2)))
        return false;
    *execution = moved;
    write_setup(region, below(region, 3) ? donor : NULL, execution);
    return true;
}

/* Conflicts may lie far from every known execution. Some arguments repeat an earlier one. */
static bool start_afresh(const ClauseRegion *region, Execution *execution) {
    for (size_t tries = 0; tries < TRIES_TO_MOVE; tries++) {
        Execution fresh = *execution;
        Call *calls[] = {&fresh.a, &fresh.b};
        for (size_t side = 0; side < 2; side++)
            for (size_t i = 0; i < calls[side]->op->n_args; i++) {
                const Operation *op = calls[side]->op;
                const size_t j = below(region, 2) ? i : below(region, fresh.a.op->n_args);
                const bool repeats = side && j < fresh.a.op->n_args && below(region, 3) == 0 &&
                                     fresh.a.op->fields[j].type == op->fields[i].type;
                calls[side]->values[i] =
                    repeats ? fresh.a.values[j]
                            : setups_any_argument(region->observed->profile, region->random, op, i);
            }
        if (is_inside(region, &fresh)) {
            *execution = fresh;
            write_setup(region, NULL, execution);
            return true;
        }
    }
    return false;
}

/* The call that reached new code becomes one of the two, where it can. */
static bool start_in_corpus(const ClauseRegion *region, Execution *execution) {
    const GPtrArray *corpus = region->observed->profile->corpus;
    const Script *script = corpus->len ? corpus->pdata[below(region, corpus->len)] : NULL;
    const size_t length = script ? script_length(script) : 0;
    if (length == 0 || below(region, length) >= SHORT_SETUP)
        return false;
    script_extend(execution->setup, script);
    const Call last = script_get(script, length - 1);
    Execution with_last = *execution;
    Call *call = last.op == with_last.a.op && (last.op != with_last.b.op || below(region, 2))
                     ? &with_last.a
                     : &with_last.b;
    if (call->op == last.op) {
        *call = last;
        script_truncate(execution->setup, length - 1);
        *execution = is_inside(region, &with_last) ? with_last : *execution;
    }
    wander(region, execution, below(region, 3));
    return true;
}

void region_draw(const ClauseRegion *region, Execution *execution) {
    const Execution *start = &observation_any(any_of(region, region->inside, true))->execution;
    execution->a = start->a;
    execution->b = start->b;
    script_truncate(execution->setup, 0);
    const size_t choice = below(region, 16);
    if (!(choice < 2    ? start_at_border(region, execution)
          : choice < 6  ? start_at_conflict(region, execution)
          : choice < 10 ? start_afresh(region, execution)
                        : choice < 11 && start_in_corpus(region, execution))) {
        const Observation *conflict = any_of(region, region->conflicts, true);
        wander(region, execution, below(region, MOVES_MAX + 1));
        write_setup(region,
                    below(region, 2)               ? NULL
                    : conflict && below(region, 2) ? &conflict->witnesses[false]->execution
                                                   : start,
                    execution);
    }
    if (takes_strings(region) && below(region, 2)) {
        const size_t group = below(region, 2) ? below(region, ODD_GROUPS_LISTED)
                                              : ODD_GROUPS_LISTED + below(region, ODD_LENGTHS);
        make_strings_odd(execution, group, below(region, ODD_GROUP_SIZE));
    }
}

static void search(const ClauseRegion *region, guint64 calls) {
    Observations *observed = region->observed;
    const Budget budget = batch_budget(observed->batches, calls);
    g_autoptr(Execution) execution = execution_new();
    while ((!observed->target.condition || observed->hits < HITS_ENOUGH) &&
           batch_affords(observed->batches, &budget)) {
        region_draw(region, execution);
        observations_try(observed, execution->setup, &execution->a, &execution->b);
    }
    observations_flush(observed);
}

/* After the setup of a conflict, tries every small value for one of its arguments. A single one
 * may take the calls into the region, as where a sum wraps round to exactly 0. */
static void fan_out(const ClauseRegion *region, const Budget *budget) {
    const Execution *donor = &any_of(region, region->conflicts, true)->witnesses[false]->execution;
    g_autoptr(Script) setup = script_copy(donor->setup);
    Execution execution = {.setup = setup, .a = donor->a, .b = donor->b};
    const Argument varied = any_argument(region, &execution);
    if (!type_is_quantity(varied.call->op->fields[varied.field].type) ||
        script_length(setup) >= SHORT_SETUP)
        return;
    for (Number value = 0; value < FAN_VALUES && batch_affords(region->observed->batches, budget);
         value++) {
        varied.call->values[varied.field] = value;
        if (is_inside(region, &execution))
            observations_try(region->observed, setup, &execution.a, &execution.b);
    }
    observations_flush(region->observed);
}

/* Each two neighbours of each listed group, and of the longest, in the simplest execution. */
static void try_odd_strings(const ClauseRegion *region) {
    g_autoptr(Execution) execution = execution_new();
    for (size_t i = 0; i < (size_t)(ODD_GROUPS_LISTED + 1) * ODD_GROUP_SIZE; i++) {
        const Execution *simplest = &observation_any(region->inside->pdata[0])->execution;
        const size_t group = i / ODD_GROUP_SIZE;
        script_truncate(execution->setup, 0);
        script_extend(execution->setup, simplest->setup);
        execution->a = simplest->a;
        execution->b = simplest->b;
        make_strings_odd(execution, group + (group < ODD_GROUPS_LISTED ? 0 : ODD_LENGTHS - 1), i);
        observations_try(region->observed, execution->setup, &execution->a, &execution->b);
    }
}

/* Answers are ten times cheaper to compare than states, so a part goes to those alone. */
void region_search(const ClauseRegion *region, guint64 calls) {
    enum { ANSWERS_SHARE = 4, FANS_SHARE = 2 };
    Observations *observed = region->observed;
    const Operation *a = observed->a, *b = observed->b;
    const bool answers = a->n_fields + b->n_fields > a->n_args + b->n_args;
    const guint64 for_answers = answers && !observed->one_is_pure ? calls / ANSWERS_SHARE : 0;
    if (takes_strings(region))
        try_odd_strings(region);
    observations_flush(observed);
    observed->answers_only = true;
    const Budget for_fans = batch_budget(observed->batches, calls / FANS_SHARE);
    if (answers && observed->target.condition && region->conflicts->len && a->n_args + b->n_args)
        for (size_t i = 0; i < FANS_MAX && !observed->hits; i++)
            fan_out(region, &for_fans);
    search(region, for_answers);
    observed->answers_only = false;
    search(region, calls - for_answers);
}
