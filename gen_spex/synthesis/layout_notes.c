#include "gen_spex/synthesis/layout_notes.h"

#include "gen_spex/synthesis/scripts.h"

enum { TRIES = 40, SETUP_MAX = 12 };

static void append_layout_calls(const Recorder *recorder, Script *script) {
    LIST_FOR_EACH (const Operation, op, recorder->description->layout) {
        Call call = {.op = op};
        for (size_t i = 0; i < op->n_args; i++)
            call.values[i] =
                type_draw(op->fields[i].type, (Number)recorder_below(recorder, WALK_VALUES_MAX));
        script_append(script, &call);
    }
}

/* Whether both calls are allowed in both orders, and give the same results and the same state. */
static bool commute_in_guess(const Guess *guess, const Script *setup, const Script *pair) {
    g_autoptr(State) ab = state_new(guess->state);
    guess_run(guess, ab, setup, script_length(setup));
    g_autoptr(State) ba = state_copy(ab);
    Call calls[] = {script_get(pair, 0), script_get(pair, 1), script_get(pair, 1),
                    script_get(pair, 0)};
    for (size_t i = 0; i < G_N_ELEMENTS(calls); i++)
        if (program_step(guess_program(guess, calls[i].op), calls[i].op, i < 2 ? ab : ba,
                         calls[i].values) != STEP_DONE)
            return false;
    return call_same_results(&calls[0], &calls[3]) && call_same_results(&calls[1], &calls[2]) &&
           state_equal(ab, ba);
}

/* Adds a recording for each order, if calls turn up that commute. */
static void write_orders(const Guess *guess, const GPtrArray *covered, const Operation *a,
                         const Operation *b, GPtrArray *recordings) {
    const Recorder *recorder = guess->recorder;
    const WalkValues values = scripts_draw_values(recorder, (WalkStyle)recorder_below(recorder, 2));
    g_autoptr(Script) setup = script_new(), pair = script_new(), later = script_new();
    scripts_append_walk(guess, setup, covered, &values, recorder_below(recorder, SETUP_MAX));
    if (!recorder_append_drawn(recorder, pair, a, values.values, values.count) ||
        !recorder_append_drawn(recorder, pair, b, values.values, values.count) ||
        !commute_in_guess(guess, setup, pair))
        return;
    append_layout_calls(recorder, later);
    for (size_t first = 0; first < 2; first++) {
        Script *script = recordings_add(recordings);
        const Call calls[] = {script_get(pair, first), script_get(pair, 1 - first)};
        script_extend(script, setup);
        script_append(script, &calls[0]);
        script_append(script, &calls[1]);
        script_extend(script, later);
    }
}

/* `back` counts from the end of each recording. */
static bool orders_differ_at(const GPtrArray *recordings, size_t back) {
    for (guint i = 0; i < recordings->len; i += 2)
        if (recordings_differ_at_end(recordings->pdata[i], recordings->pdata[i + 1], back))
            return true;
    return false;
}

/* Where the code could not be run, any of them may show it. */
static json_t *notes_on_pair(const Guess *guess, const GPtrArray *covered, const Operation *a,
                             const Operation *b) {
    const GPtrArray *layout = guess->recorder->description->layout;
    g_autoptr(GPtrArray) recordings = recordings_new();
    for (size_t i = 0; i < TRIES; i++)
        write_orders(guess, covered, a, b, recordings);
    const bool ran = recorder_run_all(guess->recorder, recordings);
    json_t *notes = json_array();
    LIST_FOR_EACH (const Operation, op, layout)
        if (recordings->len && (!ran || orders_differ_at(recordings, layout->len - op_index)))
            json_array_append_new(
                notes, json_sprintf("`%s` %s show the order of these calls; that was not compared",
                                    op->name, ran ? "would" : "may"));
    return notes;
}

json_t *layout_notes_of(const Guess *guess) {
    json_t *notes = json_object();
    g_autoptr(GPtrArray) covered = guess_select(guess, program_is_whole);
    for (guint i = 0; guess->recorder->description->layout->len && i < covered->len; i++) {
        const Operation *a = covered->pdata[i];
        json_t *with_a = json_object();
        for (guint j = i; j < covered->len; j++) {
            const Operation *b = covered->pdata[j];
            json_object_set_new(with_a, b->name, notes_on_pair(guess, covered, a, b));
        }
        json_object_set_new(notes, a->name, with_a);
    }
    return notes;
}
