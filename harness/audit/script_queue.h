/* Checks an audit's scripts against the code in batches, and keeps what they reach for the search.
 */
#pragma once

#include "harness/audit/oracle.h"
#include "harness/generate/script_builder.h"
#include "harness/generate/search.h"

typedef struct {
    CodeOracle *oracle;
    ScriptBuilder *builder;
    Search *search; /* whose scripts are checked here too */
    size_t effort;
    gint64 deadline;
    GArray *pending; /* of Run */
    size_t pending_calls;
    size_t scripts, calls; /* that have passed */
    guint64 cost;          /* of those, as by search_cost */
    bool cut_short;
    GError *error; /* the caller's to free */
} ScriptQueue;

/* Lives in `arena`. `deadline` is by g_get_monotonic_time. */
ScriptQueue *script_queue_new(Arena *arena, CodeOracle *oracle, guint64 seed, size_t effort,
                              gint64 deadline);

static inline bool script_queue_is_over(const ScriptQueue *queue) {
    return queue->error || queue->cut_short;
}

/* Begins the builder's script with a new pool; `style` is taken modulo POOL_STYLES. */
void script_queue_begin(ScriptQueue *queue, size_t style);
/* Takes `script`, which has the model's results, to be checked soon. */
void script_queue_add(ScriptQueue *queue, Script *script);
/* Ends the builder's script with phase_finish, and adds it. */
void script_queue_finish(ScriptQueue *queue);
void script_queue_flush(ScriptQueue *queue);

/* Checks `script` at once, and fills in `trace`. False if the audit is over. */
bool script_queue_trace(ScriptQueue *queue, const Script *script, Trace *trace);
