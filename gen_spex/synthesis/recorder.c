#include "gen_spex/synthesis/recorder.h"

#include "harness/generate/draw.h"

enum { DRAWS_MAX = 8 }; /* tries at meeting a `requires` */

Recording *recording_new(void) {
    Recording *recording = g_new0(Recording, 1);
    recording->script = script_new();
    return recording;
}

Recording *recording_part(const Recording *recording, size_t from, size_t to) {
    Recording *part = recording_new();
    for (size_t i = from; i < to; i++) {
        const Call call = script_get(recording->script, i);
        script_append(part->script, &call);
    }
    part->made = g_memdup2(recording->made + from, (to - from) * sizeof(bool));
    return part;
}

void recording_free(Recording *recording) {
    script_free(recording->script);
    g_free(recording->made);
    g_free(recording);
}

bool recordings_differ_at_end(const Recording *one, const Recording *other, size_t back) {
    const size_t i = script_length(one->script) - back, j = script_length(other->script) - back;
    const Call x = script_get(one->script, i), y = script_get(other->script, j);
    return one->made[i] != other->made[j] || !call_same_results(&x, &y);
}

GPtrArray *recordings_new(void) {
    return g_ptr_array_new_with_free_func((GDestroyNotify)recording_free);
}

Script *recordings_add(GPtrArray *recordings) {
    Recording *recording = recording_new();
    g_ptr_array_add(recordings, recording);
    return recording->script;
}

static bool run_or_stop(Recorder *recorder, Run *runs, size_t count) {
    recorder->stopped =
        recorder->stopped || g_get_monotonic_time() > recorder->deadline ||
        (count && !runner_run(recorder->batches->runner, runs, count, RUN_SHARED, NULL));
    for (size_t i = 0; i < count && !recorder->stopped; i++) {
        const Outcome *outcome = &runs[i].outcome;
        recorder->calls += outcome->calls;
        recorder->stopped = outcome->kind != OUTCOME_OK;
        if (recorder->stopped && outcome->stage == STAGE_CALL)
            recorder->crashed = run_call(&runs[i], outcome->calls).op;
    }
    return !recorder->stopped;
}

bool recorder_run(Recorder *recorder, Recording *const *recordings, size_t count) {
    g_autofree Run *runs = g_new(Run, count);
    for (size_t i = 0; i < count; i++) {
        Recording *recording = recordings[i];
        recording->made = g_renew(bool, recording->made, script_length(recording->script) + 1);
        runs[i] = (Run){.script = recording->script, .made = recording->made};
    }
    return run_or_stop(recorder, runs, count);
}

bool recorder_run_all(Recorder *recorder, const GPtrArray *recordings) {
    return recorder_run(recorder, (Recording *const *)recordings->pdata, recordings->len);
}

bool recorder_finds_equal(Recorder *recorder, Script *one, Script *other) {
    g_autofree bool *made = g_new(bool, script_length(one) + script_length(other) + 1);
    Run run = {.script = one, .other = other, .made = made};
    return run_or_stop(recorder, &run, 1) && run.equal;
}

bool recorder_mentions(const Recorder *recorder, Number number) {
    ARRAY_FOR_EACH (const Number, mentioned, recorder->integers)
        if (*mentioned == number)
            return true;
    return false;
}

bool recorder_append(const Recorder *recorder, Script *script, const Call *call) {
    const bool allowed = batch_allows(recorder->batches, call);
    if (allowed)
        script_append(script, call);
    return allowed;
}

bool recorder_append_drawn(const Recorder *recorder, Script *script, const Operation *op,
                           const Number *pool, size_t pool_size) {
    Call call = {.op = op};
    for (size_t draws = 0; draws < DRAWS_MAX; draws++) {
        for (size_t i = 0; i < op->n_args; i++)
            call.values[i] =
                type_draw(op->fields[i].type, pool[recorder_below(recorder, pool_size)]);
        if (recorder_append(recorder, script, &call))
            return true;
    }
    return false;
}

bool recorder_append_uniform(const Recorder *recorder, Script *script, const Operation *op,
                             Number number) {
    const Number pool[] = {number, number, 1};
    return recorder_append_drawn(recorder, script, op, pool, 1) ||
           (op->n_args > 1 &&
            recorder_append_drawn(recorder, script, op, pool, G_N_ELEMENTS(pool)));
}

size_t recorder_below(const Recorder *recorder, size_t count) {
    return draw_below(recorder->random, count);
}

const Operation *recorder_pick(const Recorder *recorder, const GPtrArray *operations) {
    return g_ptr_array_index(operations, recorder_below(recorder, operations->len));
}
