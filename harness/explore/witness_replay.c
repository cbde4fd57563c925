#include "harness/explore/witness_replay.h"

#include <string.h>

/* Keeps the later calls that were made, up to and with the first on which the orders differ.
 * Returns whether there is one. */
static bool cut_suffix(Execution *execution, const Run *ab, const Run *ba) {
    const size_t first = script_length(execution->setup) + 2, length = script_length(ab->script);
    const size_t agreed = runs_agree_until(ab, ba, first, length);
    script_truncate(execution->suffix, 0);
    run_copy_made(ab, first, agreed, execution->suffix);
    if (agreed < length) {
        const Call differing = script_get(ab->script, agreed);
        script_append(execution->suffix, &differing);
    }
    return agreed < length;
}

/* Runs 0 and 1 of the batch are the two orders, and 2 and 3 the same again. */
static bool run_twice(BatchRunner *batches, const Execution *execution) {
    batch_clear(batches);
    for (size_t i = 0; i < 4; i++) {
        g_autoptr(Script) script = execution_script(execution, i % 2);
        script_extend(batch_add(batches), script);
    }
    const size_t length = script_length(batch_result(batches, 0)->script);
    return batch_run(batches) &&
           batch_expect_same(batches, batch_result(batches, 0), batch_result(batches, 2), length) &&
           batch_expect_same(batches, batch_result(batches, 1), batch_result(batches, 3), length);
}

/* Only the last of the later calls shows a difference, so earlier readers may be of no use. */
static void drop_idle_readers(Observations *observed, Execution *execution) {
    g_autoptr(Execution) shorter = execution_copy(execution);
    const size_t length = script_length(execution->suffix);
    script_truncate(shorter->suffix, 0);
    for (size_t i = 0; i < length; i++) {
        const Call call = script_get(execution->suffix, i);
        if (i + 1 == length || !observed->generator->ops[call.op->index].only_reads)
            script_append(shorter->suffix, &call);
    }
    if (script_length(shorter->suffix) < length && run_twice(observed->batches, shorter) &&
        cut_suffix(shorter, batch_result(observed->batches, 0),
                   batch_result(observed->batches, 1))) {
        script_truncate(execution->suffix, 0);
        script_extend(execution->suffix, shorter->suffix);
    }
}

Execution *witness_replay(Observations *observed, const Witness *witness, Script *traces[2]) {
    BatchRunner *batches = observed->batches;
    Execution *execution = g_memdup2(&witness->execution, sizeof *execution);
    execution->setup = script_copy(execution->setup);
    execution->suffix = script_new();
    if (witness->by_probe) {
        probe_context_set(observed->comparer->context, execution->setup, &execution->a,
                          &execution->b);
        probe_write(&witness->probe, observed->comparer->context, execution->suffix);
        if (run_twice(batches, execution) &&
            cut_suffix(execution, batch_result(batches, 0), batch_result(batches, 1)))
            drop_idle_readers(observed, execution);
    }
    const bool ran = run_twice(batches, execution);
    for (size_t i = 0; i < 2; i++) {
        const Run *run = batch_result(batches, i);
        const bool *refused = ran ? memchr(run->made, false, script_length(run->script)) : NULL;
        traces[i] = script_copy(run->script);
        if (refused)
            script_truncate(traces[i], (size_t)(refused - run->made));
    }
    return execution;
}
