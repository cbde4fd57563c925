#include "gen_spex/synthesis/refute.h"

#include "gen_spex/synthesis/inspect.h"
#include "harness/generate/odd_strings.h"

#include <string.h>
#include <time.h>

enum {
    WALKS_AT_ONCE = 40,
    WALKS_MIN = 80,
    WALKS_PER_OPERATION = 12,
    WALK_LENGTH_MIN = 6,
    WALK_LENGTH_MAX = 48,
    SHORT_WALK = 10,
    LETTERS = 64, /* in which the last byte of a key can differ */
    FILL_GROWTH = 8,
    FILL_FIRST = 137, /* and so 1,096, 8,768 and 70,144: past 10, 13 and 16 bits */

    FILL_USUAL_MAX = 70144,
    FILL_MENTIONED_MAX = 1 << 20, /* a greater number in the C is not taken for a capacity */
    BEYOND = 8,
    LOOKUPS_MAX = 30000,
};

/* Of several mistakes, the earliest is the easiest to learn from. */
static Recording *first_mistake(const Guess *guess, const GPtrArray *recordings) {
    const Recording *best = NULL;
    size_t best_at = G_MAXSIZE;
    if (!recorder_run_all(guess->recorder, recordings))
        return NULL;
    LIST_FOR_EACH (const Recording, recording, recordings) {
        const size_t at = guess_first_mistake(guess, recording);
        if (at < script_length(recording->script) && at < best_at) {
            best = recording;
            best_at = at;
        }
    }
    return best ? recording_part(best, 0, best_at + 1) : NULL;
}

Recording *refute_by_script(const Guess *guess, const Script *script) {
    g_autoptr(GPtrArray) recordings = recordings_new();
    script_extend(recordings_add(recordings), script);
    return first_mistake(guess, recordings);
}

static GPtrArray *write_walks(const Guess *guess, const GPtrArray *operations, WalkStyle style,
                              size_t count, size_t length) {
    GPtrArray *recordings = recordings_new();
    for (size_t i = 0; i < count; i++) {
        const WalkValues values = scripts_draw_values(guess->recorder, style);
        scripts_append_walk(guess, recordings_add(recordings), operations, &values, length);
    }
    return recordings;
}

Recording *refute_by_walks(const Guess *guess, WalkStyle style) {
    const size_t count = WALKS_MIN + WALKS_PER_OPERATION * guess->recorder->operations->len;
    g_autoptr(GPtrArray) operations = guess_select(guess, program_gives_effect);
    Recording *mistake = NULL;
    for (size_t done = 0; done < count && !mistake; done += WALKS_AT_ONCE) {
        g_autoptr(GPtrArray) recordings = write_walks(
            guess, operations, style, WALKS_AT_ONCE,
            WALK_LENGTH_MIN + (WALK_LENGTH_MAX - WALK_LENGTH_MIN) * (done + WALKS_AT_ONCE) / count);
        mistake = first_mistake(guess, recordings);
    }
    return mistake;
}

Recording *refute_by_walks_of(const Guess *guess, const GPtrArray *operations) {
    g_autoptr(GPtrArray) recordings =
        write_walks(guess, operations, VALUES_SMALL, WALKS_MIN, WALK_LENGTH_MAX);
    return first_mistake(guess, recordings);
}

double refute_share_explained(const Guess *guess) {
    g_autoptr(GPtrArray) operations = guess_select(guess, program_gives_effect);
    g_autoptr(GPtrArray) recordings =
        write_walks(guess, operations, VALUES_SMALL, WALKS_MIN, SHORT_WALK);
    size_t explained = 0;
    if (recorder_run_all(guess->recorder, recordings))
        LIST_FOR_EACH (const Recording, recording, recordings)
            explained += guess_first_mistake(guess, recording) == script_length(recording->script);
    return (double)explained / recordings->len;
}

double refute_share_kept(const Guess *guess, size_t count) {
    g_autoptr(Arena) arena = arena_new();
    const Observers observers = observers_of(arena, guess, NULL);
    g_autoptr(Recording) recording = recording_new();
    for (size_t i = 1; guess->seed->variable.key && i <= count; i++)
        seed_append(guess->seed, guess->recorder, recording->script, (Number)i, 1);
    const size_t stored = script_length(recording->script);
    for (size_t i = 1; observers.readers->len && i <= stored; i++) {
        const Operation *op = recorder_pick(guess->recorder, observers.readers);
        if (op->n_args)
            recorder_append_uniform(guess->recorder, recording->script, op, (Number)i);
    }
    const size_t length = script_length(recording->script);
    if (length == stored || !recorder_run(guess->recorder, &recording, 1))
        return 1;
    g_autoptr(State) state = state_new(guess->state);
    guess_run(guess, state, recording->script, stored);
    size_t mistakes = 0;
    for (size_t at = stored; (at = guess_agrees_until(guess, state, recording, at)) < length; at++)
        mistakes++;
    return 1 - (double)mistakes / (double)(length - stored);
}

static void write_neighbours(const Observers *observers, GPtrArray *recordings, Value key,
                             Value neighbour) {
    const Guess *guess = observers->guess;
    Script *script = recordings_add(recordings);
    seed_append(guess->seed, guess->recorder, script, key, 1);
    LIST_FOR_EACH (const Operation, op, observers->readers)
        recorder_append_uniform(guess->recorder, script, op, neighbour);
    seed_append(guess->seed, guess->recorder, script, neighbour,
                guess->seed->key < 0 ? neighbour : 2);
    g_autoptr(State) state = state_new(guess->state);
    inspect_append(observers, script, state, false);
}

/* Strings that differ in case, in accents or in spaces, or only after many bytes. */
static void write_odd_strings(const Observers *observers, GPtrArray *recordings, unsigned effort) {
    for (size_t group = 0; group < ODD_GROUPS; group++)
        for (Value key = 1; key <= ODD_GROUP_SIZE && odd_group_is_tried(group, effort); key++)
            for (Value other = 1; other < key; other++) {
                write_neighbours(observers, recordings, key, other);
                const Recording *written = recordings->pdata[recordings->len - 1];
                odd_group_substitute(group, written->script);
            }
}

Recording *refute_by_neighbours(const Guess *guess, unsigned effort) {
    const Seed *seed = guess->seed;
    if (seed->key < 0 && seed->value < 0)
        return NULL;
    g_autoptr(Arena) arena = arena_new();
    const Observers observers = observers_of(arena, guess, NULL);
    const Type *type = seed->op->fields[seed->key < 0 ? seed->value : seed->key].type;
    g_autoptr(GPtrArray) recordings = recordings_new();
    const Value short_key = type_draw(type, 1), long_key = type_draw(type, LETTERS - 1);
    for (unsigned bit = 0; bit < number_bits(type->max - type->min); bit++)
        write_neighbours(&observers, recordings, short_key,
                         type_mutate(type, short_key, (Number)1 << bit));
    for (Number step = 1; step < LETTERS; step++) {
        const Value key = step % 2 ? long_key : short_key;
        write_neighbours(&observers, recordings, key, type_mutate(type, key, step));
    }
    if (type->sort == SORT_STRING)
        write_odd_strings(&observers, recordings, effort);
    return first_mistake(guess, recordings);
}

/* How one object is filled. */
typedef struct {
    const Operation *op;
    size_t count;
    Number stride; /* between keys; 0 makes the very same call each time */
} Fill;

/* Keys rise, since the model then stores each in constant time. */
static Number key_at(const Fill *fill, size_t index) {
    const guint32 scatter = (guint32)index * 0x9e3779b1U;
    return 1 + fill->stride * (Number)index + (fill->stride > 1 ? scatter % fill->stride : 0);
}

/* Every key of a short fill is asked for; otherwise mostly keys that were never given. */
static Number key_to_look_up(const Recorder *recorder, const Fill *fill, size_t turn) {
    const size_t index = recorder_below(recorder, fill->count);
    if (fill->count * 2 <= LOOKUPS_MAX ? turn < fill->count : turn % 8 == 0)
        return key_at(fill, fill->count * 2 <= LOOKUPS_MAX ? turn : index);
    return fill->stride > 1
               ? key_at(fill, index) + 1 + (Number)g_rand_int(recorder->random) % fill->stride
               : key_at(fill, fill->count + index);
}

static void append_lookups(const Observers *observers, Script *script, const Fill *fill) {
    const Recorder *recorder = observers->guess->recorder;
    g_autoptr(GPtrArray) keyed = g_ptr_array_new();
    LIST_FOR_EACH (Operation, op, observers->readers)
        if (op->n_args)
            g_ptr_array_add(keyed, op);
    const bool is_quick = observers->guess->seed->variable.key && fill->stride;
    const size_t count = is_quick ? MIN(2 * fill->count, LOOKUPS_MAX) : (size_t)2 * BEYOND;
    for (size_t i = 0; keyed->len && i < count; i++)
        recorder_append_uniform(recorder, script, recorder_pick(recorder, keyed),
                                key_to_look_up(recorder, fill, i));
}

/* Where nothing gives the size, only taking everything out shows that nothing was lost. */
static void append_drain(const Observers *observers, Script *script, const Fill *fill) {
    const Recorder *recorder = observers->guess->recorder;
    if (!observers->takers->len)
        return;
    const Operation *op = recorder_pick(recorder, observers->takers);
    const size_t count =
        guess_count(observers->guess, program_gives_size) ? BEYOND : fill->count + 1;
    for (size_t i = count; i-- > 0;)
        recorder_append_uniform(recorder, script, op, key_at(fill, i));
}

static Recording *refute_by_fill(const Observers *observers, const Fill *fill) {
    const Guess *guess = observers->guess;
    g_autoptr(GPtrArray) recordings = recordings_new();
    Script *script = recordings_add(recordings);
    for (size_t i = 0; i < fill->count; i++)
        if (fill->op == guess->seed->op)
            seed_append(guess->seed, guess->recorder, script, key_at(fill, i),
                        fill->stride ? 1 + (Number)i % LETTERS : 1);
        else
            recorder_append_uniform(guess->recorder, script, fill->op, key_at(fill, i));
    g_autoptr(State) empty = state_new(guess->state);
    LIST_FOR_EACH (const Operation, op, observers->readers)
        recorder_append_uniform(guess->recorder, script, op, key_at(fill, fill->count - 1));
    append_lookups(observers, script, fill);
    append_drain(observers, script, fill);
    g_autoptr(GPtrArray) operations = guess_select(guess, program_gives_effect);
    const WalkValues values = {{0, 1, key_at(fill, fill->count / 2), key_at(fill, fill->count - 1),
                                key_at(fill, fill->count)},
                               5};
    scripts_append_walk(guess, script, operations, &values, WALK_LENGTH_MAX);
    inspect_append(observers, script, empty, true);
    return first_mistake(guess, recordings);
}

static size_t longest_fill(const Recorder *recorder, unsigned effort) {
    size_t longest = (size_t)FILL_USUAL_MAX * effort;
    ARRAY_FOR_EACH (const Number, number, recorder->integers)
        if (*number > 0 && *number <= FILL_MENTIONED_MAX)
            longest = MAX(longest, (size_t)*number + BEYOND);
    return longest;
}

static gint64 processor_time(const Recorder *recorder) {
    return (gint64)clock() * G_USEC_PER_SEC / CLOCKS_PER_SEC +
           runner_cpu_time(recorder->batches->runner);
}

/* Longer and longer fills, while they are quick. Lowers *reached to the longest. */
static Recording *refute_by_fills(const Observers *observers, const Operation *op, bool repeats,
                                  unsigned effort, size_t *reached) {
    const Guess *guess = observers->guess;
    const Type *key = guess->seed->variable.key;
    const size_t longest = longest_fill(guess->recorder, effort);
    gint64 before = G_MAXINT64;
    bool scatters = false; /* every other fill, and the last: serial numbers seldom collide */
    for (Fill fill = {op, FILL_FIRST, 0};; fill.count = MIN(fill.count * FILL_GROWTH, longest)) {
        scatters = key && key->sort == SORT_INT && fill.count > FILL_FIRST &&
                   (!scatters || fill.count == longest);
        fill.stride = repeats ? 0 : scatters ? MAX(key->max / (Number)(fill.count + 1), 1) : 1;
        const gint64 start = processor_time(guess->recorder);
        Recording *mistake = refute_by_fill(observers, &fill);
        const gint64 taken = processor_time(guess->recorder) - start;
        const gint64 growth =
            CLAMP(taken / MAX(before, 1), FILL_GROWTH, (gint64)FILL_GROWTH * FILL_GROWTH);
        before = taken;
        if (mistake || fill.count == longest || taken * growth > guess->recorder->fill_time) {
            *reached = MIN(*reached, fill.count);
            return mistake;
        }
    }
}

/* The model of a sequence grows quickly only at its back. */
static const Operation *quickest_filler(const Guess *guess) {
    g_autoptr(GPtrArray) operations = guess_select(guess, program_is_whole);
    LIST_FOR_EACH (const Operation, op, operations)
        for (size_t i = 0; op->n_args == 1 && i < guess_program(guess, op)->n_rules; i++)
            if (strstr(guess->seed->effect, ".push_front(") &&
                strstr(guess_program(guess, op)->rules[i].effect->text, ".push_back("))
                return op;
    return guess->seed->op;
}

/* Whether the same call, made again and again, keeps changing the state. */
static bool accumulates(const Guess *guess, const Operation *op) {
    g_autoptr(Script) script = script_new();
    g_autoptr(State) once = state_new(guess->state), twice = state_new(guess->state);
    if (!recorder_append_uniform(guess->recorder, script, op, 1))
        return false;
    guess_run(guess, once, script, 1);
    state_assign(twice, once);
    guess_run(guess, twice, script, 1);
    return !state_equal(once, twice);
}

Recording *refute_by_filling(const Guess *guess, unsigned effort, size_t *reached) {
    g_autoptr(Arena) arena = arena_new();
    const Observers observers = observers_of(arena, guess, NULL);
    const Shape shape = guess->seed->variable.shape;
    *reached = longest_fill(guess->recorder, effort);
    Recording *mistake = shape == SHAPE_SCALAR ? NULL
                                               : refute_by_fills(&observers, quickest_filler(guess),
                                                                 false, effort, reached);
    g_autoptr(GPtrArray) operations = guess_select(guess, program_gives_effect);
    LIST_FOR_EACH (const Operation, op, operations)
        if (!mistake && shape != SHAPE_SEQ && accumulates(guess, op))
            mistake = refute_by_fills(&observers, op, true, effort, reached);
    return mistake;
}
