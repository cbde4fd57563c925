#include "harness/explore/sweep.h"

#include "harness/explore/setups.h"

enum {
    CHAIN_MAX = 2048, /* The first sweeps are this long, and later ones of any length. */
    CHAIN_BITS = 9,
    CHAIN_OF_CHANGES = 512, /* the same where no operation is pure, and so each costs more */
    REFUSALS_MAX = 64,      /* in a row, after which a chain ends */
};

typedef struct {
    const ClauseRegion *region;
    Observations *observed;
    Execution *execution;
    Call *moved, *chained; /* its two calls */
    Script *chain, *later;
} Sweep;

/* Appends up to `length` variants of `call`, each of which is in the region beside the other. */
static void write_variants(const Sweep *sweep, Call *call, size_t length, Script *script) {
    typedef enum { SCATTERED, ASCENDING, ANY, STYLES } Style;
    GRand *random = sweep->region->random;
    const Call original = *call;
    const Style style = length >= CHAIN_OF_CHANGES ? SCATTERED : (Style)draw_below(random, STYLES);
    const size_t only = draw_below(random, 2 * call->op->n_args);
    for (size_t step = 0, refusals = 0; script_length(script) < length && refusals < REFUSALS_MAX;
         step++) {
        for (size_t i = 0; i < call->op->n_args; i++)
            if (i == only || only >= call->op->n_args)
                call->values[i] = style == ASCENDING ? original.values[i] + (Number)step
                                  : style == ANY || refusals > 0
                                      ? setups_any_value(sweep->observed->profile, random)
                                      : g_rand_int(random) >> (step % 4 ? 0 : step % 24);
        refusals = region_admits(sweep->region, sweep->execution, call) ? 0 : refusals + 1;
        if (refusals == 0)
            script_append(script, call);
        *call = original;
    }
}

static void append_range(const Script *from, size_t first, size_t end, Script *to) {
    for (size_t at = first; at < end; at++) {
        const Call call = script_get(from, at);
        script_append(to, &call);
    }
}

/* A digest of all answers when the moved call follows `place` calls of the chain. */
static guint64 answers_at(const Sweep *sweep, size_t place) {
    BatchRunner *batches = sweep->observed->batches;
    batch_clear(batches);
    Script *script = batch_add(batches);
    script_extend(script, sweep->execution->setup);
    const size_t first = script_length(script), at = first + place;
    append_range(sweep->chain, 0, place, script);
    script_append(script, sweep->moved);
    append_range(sweep->chain, place, script_length(sweep->chain), script);
    script_extend(script, sweep->later);
    if (!batch_run(batches))
        return 0;
    const Run *run = batch_result(batches, 0);
    guint64 digest = run_digest(run, at, at + 1);
    for (size_t i = first; i < script_length(script); i++)
        digest = i == at ? digest : digest_add(digest, run_digest(run, i, i + 1));
    return digest;
}

/* A pure call disturbs no other, so many can be moved at once. Keeps one whose answer the chain
 * changes, and of the chain what is in the region beside it. False if there is none. */
static bool choose_moved(const Sweep *sweep, size_t length) {
    BatchRunner *batches = sweep->observed->batches;
    g_autoptr(Script) readers = script_new();
    write_variants(sweep, sweep->moved, sweep->moved->op->n_args ? length : 1, readers);
    batch_clear(batches);
    Script *script = batch_add(batches);
    script_extend(script, sweep->execution->setup);
    const size_t before = script_length(script), count = script_length(readers);
    script_extend(script, readers);
    script_extend(script, sweep->chain);
    const size_t after = script_length(script);
    script_extend(script, readers);
    size_t chosen = count;
    for (size_t i = batch_run(batches) ? 0 : count, seen = 0; i < count; i++)
        if (!runs_agree_at(batch_result(batches, 0), before + i, batch_result(batches, 0),
                           after + i) &&
            draw_below(sweep->region->random, ++seen) == 0)
            chosen = i;
    if (chosen == count)
        return false;
    *sweep->moved = script_get(readers, chosen);
    g_autoptr(Script) whole = script_copy(sweep->chain);
    script_truncate(sweep->chain, 0);
    for (size_t at = 0; at < script_length(whole); at++) {
        *sweep->chained = script_get(whole, at);
        if (region_admits(sweep->region, sweep->execution, sweep->chained))
            script_append(sweep->chain, sweep->chained);
    }
    return true;
}

/* Tries the moved call with the one of the chain across which the answers change, if they do. */
static void try_culprit(const Sweep *sweep) {
    Observations *observed = sweep->observed;
    Execution *execution = sweep->execution;
    size_t low = 0, high = script_length(sweep->chain);
    const guint64 at_first = answers_at(sweep, low);
    if (answers_at(sweep, high) == at_first)
        return;
    while (high - low > 1) {
        const size_t middle = low + (high - low) / 2;
        *(answers_at(sweep, middle) == at_first ? &low : &high) = middle;
    }
    *sweep->chained = script_get(sweep->chain, low);
    observations_try(observed, execution->setup, &execution->a, &execution->b);
    append_range(sweep->chain, 0, low, execution->setup);
    observations_try(observed, execution->setup, &execution->a, &execution->b);
    observations_flush(observed);
}

static void sweep_once(const ClauseRegion *region, bool moves_b, size_t length) {
    Observations *observed = region->observed;
    g_autoptr(Execution) execution = execution_new();
    g_autoptr(Script) chain = script_new(), later = script_new();
    const Sweep sweep = {region,
                         observed,
                         execution,
                         moves_b ? &execution->b : &execution->a,
                         moves_b ? &execution->a : &execution->b,
                         chain,
                         later};
    region_draw(region, execution);
    if (sweep.chained->op->n_args == 0 && observed->profile->ops[sweep.chained->op->index].pure)
        return;
    write_variants(&sweep, sweep.chained, length, chain);
    if (observed->profile->ops[sweep.moved->op->index].pure && !choose_moved(&sweep, length))
        return;
    if (!observed->one_is_pure) {
        ProbeContext *context = observed->comparer->context;
        probe_context_set(context, execution->setup, &execution->a, &execution->b);
        probe_write(&(Probe){.kind = PROBE_READ}, context, later);
    }
    if (script_length(chain) > 0)
        try_culprit(&sweep);
}

void sweep_region(const ClauseRegion *region, guint64 calls) {
    enum { SWEEPS_MAX = 200 }; /* Some make no call, so they are counted too. */
    Observations *observed = region->observed;
    const Budget budget = batch_budget(observed->batches, calls);
    const size_t hits = observed->hits;
    const size_t longest = MIN(observed->one_is_pure ? CHAIN_MAX : CHAIN_OF_CHANGES, calls / 2);
    observations_flush(observed);
    for (size_t i = 0;
         i < (size_t)SWEEPS_MAX * observed->profile->effort && observed->hits == hits &&
         (i < 2 ? batch_has_time : batch_affords)(observed->batches, &budget);
         i++)
        sweep_once(region, i % 2,
                   i < 2 ? longest : (size_t)4 << draw_below(region->random, CHAIN_BITS));
}
