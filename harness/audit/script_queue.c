#include "harness/audit/script_queue.h"

#include "harness/generate/script_phases.h"

/* Batches start small and grow, so that slow code meets the deadline in time. */
enum { FIRST_BATCH_CALLS = 200, BATCH_GROWTH = 8, BATCH_CALLS = 6000 };

static bool check(ScriptQueue *queue, const Run *runs, size_t count, bool afresh) {
    if (script_queue_is_over(queue) || count == 0)
        return !script_queue_is_over(queue);
    queue->cut_short = g_get_monotonic_time() > queue->deadline;
    if (queue->cut_short || !code_oracle_check(queue->oracle, runs, count, afresh, &queue->error))
        return false;
    queue->scripts += count;
    for (size_t i = 0; i < count; i++) {
        queue->calls += script_length(runs[i].script);
        queue->cost += search_cost(runs[i].trace);
    }
    return true;
}

/* Keeps the calls that the model allows, with its results, and has the script show its state. */
static void complete(ScriptBuilder *builder, Run *run) {
    const size_t length = script_length(run->script), from = run->trace->from;
    const CallInPlace last = length ? script_at(run->script, length - 1) : (CallInPlace){0};
    const Number key = last.op && last.op->n_args ? last.values[0] : 1;
    script_builder_begin(builder, (ValuePool){.values = {key}, .count = 1, .stride = 1});
    for (size_t i = 0; i < length; i++) {
        Call call = script_get(run->script, i);
        if (i == from)
            run->trace->from = script_length(builder->script);
        script_builder_add(builder, &call);
    }
    if (run->trace->watch == WATCH_NEW)
        phase_finish(builder);
    script_free(run->script);
    run->script = script_builder_end(builder);
}

static bool execute_for_search(void *data, Run *runs, size_t count) {
    ScriptQueue *queue = data;
    for (size_t i = 0; i < count; i++)
        complete(queue->builder, &runs[i]);
    return check(queue, runs, count, false);
}

ScriptQueue *script_queue_new(Arena *arena, CodeOracle *oracle, guint64 seed, size_t effort,
                              gint64 deadline) {
    ScriptQueue *queue = arena_alloc(arena, ScriptQueue, 1);
    *queue = (ScriptQueue){.oracle = oracle,
                           .builder = script_builder_new(arena, oracle->description, seed),
                           .effort = effort,
                           .deadline = deadline,
                           .pending =
                               arena_own(arena, search_runs_new(), (GDestroyNotify)g_array_unref)};
    queue->search = search_new(arena, queue->builder->generator, oracle->runner, seed,
                               execute_for_search, queue);
    return queue;
}

void script_queue_begin(ScriptQueue *queue, size_t style) {
    ScriptBuilder *builder = queue->builder;
    script_builder_begin(builder, value_pool_draw(builder->generator, builder->value_random,
                                                  (PoolStyle)(style % POOL_STYLES)));
}

void script_queue_flush(ScriptQueue *queue) {
    if (check(queue, (Run *)queue->pending->data, queue->pending->len, true))
        ARRAY_FOR_EACH (const Run, run, queue->pending)
            search_consider(queue->search, run);
    g_array_set_size(queue->pending, 0);
    queue->pending_calls = 0;
}

void script_queue_add(ScriptQueue *queue, Script *script) {
    search_runs_add(queue->pending, script, WATCH_NEW, 0);
    queue->pending_calls += script_length(script);
    if (queue->pending_calls >= CLAMP(BATCH_GROWTH * queue->calls, FIRST_BATCH_CALLS, BATCH_CALLS))
        script_queue_flush(queue);
}

void script_queue_finish(ScriptQueue *queue) {
    phase_finish(queue->builder);
    script_queue_add(queue, script_builder_end(queue->builder));
}

bool script_queue_trace(ScriptQueue *queue, const Script *script, Trace *trace) {
    return check(queue, &(Run){.script = (Script *)script, .trace = trace}, 1, false);
}
