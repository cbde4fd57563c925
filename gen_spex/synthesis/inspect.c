#include "gen_spex/synthesis/inspect.h"

#include "harness/generate/numbers.h"

enum {
    RECENT_CALLS = 2, /* whose arguments are asked about */
    ENTRIES_AT_EACH_END = 3,
    POSITIONS = 5, /* of a sequence, from each end */
    READERS_SAMPLED = 3,
    TAKEN_MAX = 8,      /* elements, where it need not be thorough */
    DRAINED_MAX = 4200, /* elements: beyond a page of them, running the model takes too long */
};

/* Taking out every element shows all of a sequence. Searching it is then of no help, and searches
 * are the programs most likely to be wrong, since they differ only where elements repeat. */
static bool can_be_drained(const Guess *guess, const Operation *except) {
    bool found = false;
    LIST_FOR_EACH (const Operation, op, guess->recorder->operations) {
        const Program *program = guess_program(guess, op);
        found |= op != except && op->n_args == 0 && program_observes(program) &&
                 program_change(program) == EFFECT_REMOVES;
    }
    return found && guess->seed->variable.shape == SHAPE_SEQ;
}

Observers observers_of(Arena *arena, const Guess *guess, const Operation *except) {
    const Observers observers = {guess, arena_list(arena), arena_list(arena), arena_list(arena),
                                 arena_list(arena)};
    const bool drains = can_be_drained(guess, except);
    LIST_FOR_EACH (Operation, op, guess->recorder->operations) {
        const Program *program = guess_program(guess, op);
        if (op == except || !program_observes(program) || (drains && op->n_args > 0))
            continue;
        const EffectKind change = program_change(program);
        g_ptr_array_add(!program->gives_effect     ? observers.unfinished
                        : change == EFFECT_NONE    ? observers.readers
                        : change == EFFECT_REMOVES ? observers.takers
                                                   : observers.storers,
                        op);
    }
    return observers;
}

bool observers_are_none(const Observers *observers) {
    return !observers->readers->len && !observers->takers->len && !observers->storers->len &&
           !observers->unfinished->len;
}

/* The arguments of the last call come first. */
static GArray *numbers_of_interest(const Script *script, const State *near) {
    GArray *numbers = g_array_new(FALSE, FALSE, sizeof(Number));
    const size_t length = script_length(script);
    for (size_t back = 1; back <= MIN(length, RECENT_CALLS); back++) {
        const CallInPlace call = script_at(script, length - back);
        for (size_t i = 0; i < call.op->n_args; i++)
            numbers_add_once(numbers, call.values[i]);
    }
    const Store *store = &near->stores[0];
    const Shape shape = description_variable(near->description, 0)->shape;
    for (size_t i = 0; i < MIN(store->n_entries, ENTRIES_AT_EACH_END); i++) {
        const Entry *first = &store->entries[i], *last = &store->entries[store->n_entries - 1 - i];
        numbers_add_once(numbers, shape == SHAPE_SEQ ? first->value : first->key);
        numbers_add_once(numbers, shape == SHAPE_SEQ ? last->value : last->key);
    }
    for (size_t i = 0; shape == SHAPE_SEQ && i < MIN(store->n_entries + 1, POSITIONS); i++) {
        numbers_add_once(numbers, (Number)i);
        numbers_add_once(numbers, (Number)(store->n_entries - i));
    }
    if (shape == SHAPE_SCALAR)
        numbers_add_once(numbers, store->scalar);
    numbers_add_once(numbers, 1);
    return numbers;
}

/* With each number, or if it takes no arguments, so many times. */
static void ask(const Recorder *recorder, Script *script, const Operation *op,
                const GArray *numbers, size_t times) {
    for (size_t i = 0; i < (op->n_args ? numbers->len : times); i++)
        recorder_append_uniform(recorder, script, op,
                                op->n_args ? g_array_index(numbers, Number, i) : 0);
}

static void ask_readers(const Observers *observers, Script *script, const GArray *numbers,
                        bool thorough) {
    const Recorder *recorder = observers->guess->recorder;
    const GPtrArray *readers = observers->readers;
    const size_t first = recorder_below(recorder, readers->len);
    for (size_t i = 0; i < readers->len; i++) {
        const Operation *op = readers->pdata[(first + i) % readers->len];
        if (thorough || i < READERS_SAMPLED ||
            program_gives_size(guess_program(observers->guess, op)))
            ask(recorder, script, op, numbers, 1);
    }
}

void inspect_append(const Observers *observers, Script *script, const State *near, bool thorough) {
    const Recorder *recorder = observers->guess->recorder;
    const size_t length = script_length(script);
    const Operation *last = length ? script_at(script, length - 1).op : NULL;
    g_autoptr(GArray) numbers = numbers_of_interest(script, near);
    ask_readers(observers, script, numbers, thorough);
    const size_t size = near->stores[0].n_entries + 2;
    if (observers->takers->len)
        ask(recorder, script, recorder_pick(recorder, observers->takers), numbers,
            thorough && size <= DRAINED_MAX ? size : MIN(size, TAKEN_MAX));
    else if (observers->storers->len && !observers->readers->len)
        ask(recorder, script, recorder_pick(recorder, observers->storers), numbers, 2);
    if (observers->unfinished->len) {
        const size_t index =
            recorder_below(recorder, 2) ? 0 : recorder_below(recorder, numbers->len);
        /* The same call again is the likeliest to show what it did. */
        const bool repeats =
            g_ptr_array_find(observers->unfinished, last, NULL) && recorder_below(recorder, 2);
        recorder_append_uniform(recorder, script,
                                repeats ? last : recorder_pick(recorder, observers->unfinished),
                                g_array_index(numbers, Number, index));
    }
}
