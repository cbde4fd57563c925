#include "gen_spex/synthesis/congruence.h"

#include "gen_spex/synthesis/scripts.h"
#include "harness/generate/odd_strings.h"

enum {
    ROUNDS = 8,
    TWINS_AT_ONCE = 60,
    HISTORY_MAX = 14,
    FILLED_MAX = 70,
    EDITS = 10,
    LATER_CALLS = 4,
};

static bool changes_state(const Program *program) {
    return program->gives_effect && program_change(program) != EFFECT_NONE;
}

static bool is_unfit(const Program *program) {
    return !program_is_whole(program);
}

/* A copy with the call at `at` swapped with the next, taken out, or given other arguments. */
static Script *edited(const Guess *guess, const Script *script, size_t at,
                      const WalkValues *values) {
    const size_t edit = recorder_below(guess->recorder, 4), length = script_length(script);
    Script *copy = script_new();
    for (size_t i = 0; i < length; i++) {
        const bool swaps = edit < 2 && at + 1 < length && (i == at || i == at + 1);
        const Call call = script_get(script, swaps ? 2 * at + 1 - i : i);
        if (i != at || edit < 2)
            script_append(copy, &call);
        else if (edit == 2)
            recorder_append_drawn(guess->recorder, copy, call.op, values->values, values->count);
    }
    return copy;
}

static State *state_after(const Guess *guess, const State *start, const Script *script) {
    State *state = state_copy(start);
    guess_run(guess, state, script, script_length(script));
    return state;
}

/* Another script that leads from `start` to the same state of the model. */
static Script *twin_of(const Guess *guess, const State *start, const Script *script,
                       const WalkValues *values) {
    g_autoptr(State) goal = state_after(guess, start, script);
    Script *twin = script_copy(script);
    for (size_t i = 0; i < EDITS && script_length(twin) > 0; i++) {
        g_autoptr(Script) other =
            edited(guess, twin, recorder_below(guess->recorder, script_length(twin)), values);
        g_autoptr(State) reached = state_after(guess, start, other);
        if (state_equal(reached, goal)) {
            script_free(twin);
            twin = g_steal_pointer(&other);
        }
    }
    return twin;
}

/* Each operation that does not fit, and then any. Their order is random, since one may change what
 * the next would have shown. */
static void append_later_calls(const Guess *guess, Script *script, const WalkValues *values) {
    const Recorder *recorder = guess->recorder;
    g_autoptr(GPtrArray) unfit = guess_select(guess, is_unfit);
    const size_t first = recorder_below(recorder, unfit->len);
    for (size_t i = 0; i < unfit->len; i++) {
        const Operation *op = unfit->pdata[(first + i) % unfit->len];
        for (size_t j = 0; j < (op->n_args ? LATER_CALLS : 1); j++)
            recorder_append_drawn(recorder, script, op, values->values, values->count);
        if (!guess_program(guess, op)->gives_effect)
            scripts_append_walk(guess, script, recorder->operations, values, LATER_CALLS);
    }
    scripts_append_walk(guess, script, recorder->operations, values, LATER_CALLS);
}

/* Adds two recordings that end with the same calls, and sets *shared to how many those are. False
 * if the description's `equal` has told the objects apart already. */
static bool write_twins(const Guess *guess, const Description *described, GPtrArray *recordings,
                        size_t *shared) {
    Recorder *recorder = guess->recorder;
    const WalkStyle style = (WalkStyle)(recorder_below(recorder, 4) % 3);
    const WalkValues values = scripts_draw_values(recorder, style);
    g_autoptr(Script) history = script_new(), later = script_new();
    Script *one = recordings_add(recordings), *other = recordings_add(recordings);
    const size_t filled = recorder_below(recorder, 4) ? 0 : recorder_below(recorder, FILLED_MAX);
    for (size_t i = 0; i < filled; i++)
        seed_append(guess->seed, recorder, one, WALK_VALUES_MAX + (Number)i, 1);
    script_extend(other, one);
    g_autoptr(State) fresh = state_new(described), start = state_after(guess, fresh, one);
    g_autoptr(GPtrArray) operations =
        guess_select(guess, recorder_below(recorder, 2) ? program_gives_effect : changes_state);
    scripts_append_walk(guess, history, operations, &values,
                        2 + recorder_below(recorder, HISTORY_MAX - 1));
    g_autoptr(Script) twin = twin_of(guess, start, history, &values);
    script_extend(one, history);
    script_extend(other, twin);
    if (recorder->description->implementation->equal.text &&
        !recorder_finds_equal(recorder, one, other))
        return false;
    append_later_calls(guess, later, &values);
    script_extend(one, later);
    script_extend(other, later);
    if (style == VALUES_SMALL && recorder_below(recorder, 2)) {
        const size_t group = recorder_below(recorder, ODD_GROUPS_LISTED);
        odd_group_substitute(group, one);
        odd_group_substitute(group, other);
    }
    *shared = script_length(later);
    return true;
}

/* Where it is a covered operation that differs, an earlier one has done different things. */
static void mark_breakers(Guess *guess, const Recording *one, const Recording *other,
                          size_t shared) {
    const Operation *writer = NULL;
    for (size_t back = shared; back > 0; back--) {
        const Operation *op = script_at(one->script, script_length(one->script) - back).op;
        const Program *program = guess_program(guess, op);
        if (recordings_differ_at_end(one, other, back)) {
            guess->ops[(is_unfit(program) || !writer ? op : writer)->index].tells_apart = true;
            return;
        }
        writer = program->gives_effect ? writer : op;
    }
}

static bool try_twins(Guess *guess, const Description *described) {
    g_autoptr(GPtrArray) recordings = recordings_new();
    size_t shared[TWINS_AT_ONCE];
    for (size_t i = 0; i < TWINS_AT_ONCE; i++)
        if (!write_twins(guess, described, recordings, &shared[i]))
            return false;
    if (recorder_run_all(guess->recorder, recordings))
        for (size_t i = 0; i < TWINS_AT_ONCE; i++)
            mark_breakers(guess, recordings->pdata[2 * i], recordings->pdata[2 * i + 1], shared[i]);
    return true;
}

size_t congruence_count_breakers(Guess *guess, const Description *described) {
    const Recorder *recorder = guess->recorder;
    if (guess_count(guess, is_unfit) == 0 && !recorder->description->implementation->equal.text)
        return 0;
    for (size_t round = 0; round < ROUNDS; round++)
        if (!try_twins(guess, described))
            return recorder->operations->len;
    size_t count = 0;
    LIST_FOR_EACH (const Operation, op, recorder->operations)
        count += guess->ops[op->index].tells_apart;
    return count;
}
