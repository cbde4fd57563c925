#include "harness/explore/observations.h"

#include "ops/run/interpret.h"

#include <string.h>

enum {
    BATCH_TRIALS = 64,
    BATCH_CALLS = 2000,
    MIXED_ENOUGH = 32, /* Beyond these, it is of no use to know that a conflict has a look-alike. */
    ESCAPES_MAX = 64,
    CONFIRMING_CALLS = 40000,
};

static guint observation_hash(gconstpointer key) {
    const Observation *observation = key;
    guint64 digest = 0;
    for (size_t i = 0; i < observation->n_slots; i++)
        digest = digest_add(digest, observation->frame[i]);
    return (guint)digest;
}

static gboolean observation_equal(gconstpointer one, gconstpointer other) {
    const Observation *x = one, *y = other;
    return memcmp(x->frame, y->frame, x->n_slots * sizeof(Number)) == 0;
}

static void sighting_free(Witness *witness) {
    script_free(witness->execution.setup);
    g_free(witness);
}

static void observation_free(Observation *observation) {
    g_clear_pointer(&observation->witnesses[false], sighting_free);
    g_clear_pointer(&observation->witnesses[true], sighting_free);
    g_free((Number *)observation->frame);
    g_free(observation);
}

static void trial_free(StateComparison *trial) {
    script_free(trial->setup);
    g_free(trial);
}

static GPtrArray *owning_list(Arena *arena, GDestroyNotify release) {
    return arena_own(arena, g_ptr_array_new_with_free_func(release),
                     (GDestroyNotify)g_ptr_array_unref);
}

Observations *observations_new(Arena *arena, const CodeProfile *profile, View view,
                               const Operation *a, const Operation *b) {
    Observations *observed = arena_alloc(arena, Observations, 1);
    *observed = (Observations){
        .arena = arena,
        .profile = profile,
        .batches = profile->batches,
        .a = a,
        .b = b,
        .view = view,
        .comparer = state_compare_new(arena, profile),
        .random = arena_own(arena, g_rand_new_with_seed(1), (GDestroyNotify)g_rand_free),
        .observations = owning_list(arena, (GDestroyNotify)observation_free),
        .known = arena_own(arena, g_hash_table_new(observation_hash, observation_equal),
                           (GDestroyNotify)g_hash_table_unref),
        .escapes = owning_list(arena, (GDestroyNotify)execution_free),
        .waiting = owning_list(arena, (GDestroyNotify)trial_free),
    };
    return observed;
}

guint64 observations_allowance(const Observations *observed, guint64 calls) {
    const OpUsage *ops = observed->profile->generator->ops;
    const bool harmless = ops[observed->a->index].only_reads &&
                          ops[observed->b->index].only_reads && observed->n_conflicts == 0;
    return calls * observed->profile->scale / (harmless ? 4 : 1);
}

const Kind *observations_kind(const Observations *observed, size_t slot) {
    const size_t split = observed->a->n_fields;
    return slot < split
               ? generator_field(observed->profile->generator, observed->a, slot)->kind
               : generator_field(observed->profile->generator, observed->b, slot - split)->kind;
}

/* What the view sees of it, with `frame` for storage. */
static Observation observe(const Observations *observed, const Execution *execution,
                           Number *frame) {
    const size_t split = observed->a->n_fields, count = split + observed->b->n_fields;
    execution_frame(execution, frame);
    for (size_t i = 0; i < count && observed->view != VIEW_CALLS; i++)
        if (!view_sees_field(observed->view, i < split ? observed->a : observed->b,
                             i < split ? i : i - split))
            frame[i] = 0;
    return (Observation){.frame = frame, .n_slots = count};
}

static bool is_aimed(const Observations *observed) {
    return observed->aim.condition || observed->aim.observation;
}

static bool meets_aim(const Observations *observed, const Observation *seen) {
    const Aim *aim = &observed->aim;
    return (!aim->observation || observation_equal(aim->observation, seen)) &&
           (!aim->condition || interpret_expr(aim->condition, NULL, seen->frame, NULL));
}

/* Positive values count as simpler than 0 and the negative, which are more often special. */
static size_t size_of_call(const Call *call) {
    size_t size = 0;
    for (size_t i = 0; i < call->op->n_fields; i++) {
        const Number magnitude = ABS(call->values[i]);
        size += magnitude < 8 ? (size_t)magnitude : 4 + 2 * g_bit_storage((gulong)magnitude);
        size += call->values[i] <= 0 && i < call->op->n_args ? 3 : 0;
    }
    return size;
}

static void record_one(Observations *observed, const Witness *witness, bool commutes) {
    Number frame[PAIR_SLOTS_MAX];
    const Observation seen = observe(observed, &witness->execution, frame);
    if (!meets_aim(observed, &seen))
        return;
    observed->hits += !commutes;
    observed->n_conflicts += !commutes;
    Observation *known = g_hash_table_lookup(observed->known, &seen);
    if (!known) {
        known = g_memdup2(&seen, sizeof seen);
        known->frame = g_memdup2(frame, MAX(seen.n_slots, 1) * sizeof(Number));
        g_hash_table_add(observed->known, known);
        g_ptr_array_add(observed->observations, known);
    }
    Witness **kept = &known->witnesses[commutes];
    if (*kept && (*kept)->size <= witness->size)
        return;
    observed->n_mixed += !*kept && known->witnesses[!commutes];
    known->confirmed &= !commutes;
    g_clear_pointer(kept, sighting_free);
    *kept = g_memdup2(witness, sizeof *witness);
    (*kept)->execution.setup = script_copy(witness->execution.setup);
}

static void record_escape(Observations *observed, const Execution *execution) {
    Execution *copy = execution_new();
    script_extend(copy->setup, execution->setup);
    copy->a = execution->a;
    copy->b = execution->b;
    if (observed->escapes->len == ESCAPES_MAX)
        g_ptr_array_remove_index_fast(observed->escapes,
                                      (guint)draw_below(observed->random, ESCAPES_MAX));
    g_ptr_array_add(observed->escapes, copy);
}

/* For an operation against itself, it also holds with the calls exchanged. */
static void record(Observations *observed, Witness witness, bool commutes) {
    const Execution execution = witness.execution;
    if (commutes && is_aimed(observed)) {
        record_escape(observed, &execution);
        return;
    }
    witness.size = 4 * script_length(execution.setup) + size_of_call(&execution.a) +
                   size_of_call(&execution.b);
    record_one(observed, &witness, commutes);
    if (observed->a != observed->b)
        return;
    witness.execution =
        (Execution){execution.setup, execution.b, execution.a, !execution.b_first, NULL};
    record_one(observed, &witness, commutes);
}

static void record_verdict(Observations *observed, const StateComparison *trial) {
    const Witness witness = {{trial->setup, trial->a, trial->b, false, NULL},
                             true,
                             trial->told ? trial->probe : (Probe){.kind = PROBE_LOOK},
                             0};
    record(observed, witness, !trial->told);
}

static bool needs_verdict(const Observations *observed, const Execution *execution) {
    Number frame[PAIR_SLOTS_MAX];
    const Observation seen = observe(observed, execution, frame);
    if (is_aimed(observed))
        return meets_aim(observed, &seen);
    const Observation *known = g_hash_table_lookup(observed->known, &seen);
    return !known || !known->witnesses[false] ||
           (!known->witnesses[true] && observed->n_mixed < MIXED_ENOUGH);
}

/* Takes in what the two orders answered. Returns whether their final states must be compared. */
static bool take_answers(Observations *observed, StateComparison *trial, const Run *ab,
                         const Run *ba) {
    const size_t first = script_length(trial->setup);
    if (!batch_expect_same(observed->batches, ab, ba, first))
        return false;
    script_truncate(trial->setup, 0);
    run_copy_made(ab, 0, first, trial->setup);
    const bool agree =
        runs_agree_at(ab, first, ba, first + 1) && runs_agree_at(ab, first + 1, ba, first);
    for (size_t b_first = 0; b_first < 2; b_first++) {
        const Run *run = b_first ? ba : ab;
        if (!run->made[first] || !run->made[first + 1])
            continue;
        trial->a = script_get(run->script, first + b_first);
        trial->b = script_get(run->script, first + 1 - b_first);
        const Execution execution = {trial->setup, trial->a, trial->b, b_first, NULL};
        observed->executions++;
        if (agree)
            return needs_verdict(observed, &execution);
        record(observed, (Witness){.execution = execution}, false);
    }
    return false;
}

void observations_flush(Observations *observed) {
    BatchRunner *batches = observed->batches;
    StateComparison *const *trials = (StateComparison **)observed->waiting->pdata;
    const size_t count = observed->n_waiting;
    observed->n_waiting = observed->calls_waiting = 0;
    batch_clear(batches);
    for (size_t i = 0; i < 2 * count; i++)
        trial_write(trials[i / 2], i % 2, batch_add(batches));
    if (!batch_run(batches))
        return;
    g_autoptr(GPtrArray) open = g_ptr_array_new();
    for (size_t i = 0; i < count; i++)
        if (take_answers(observed, trials[i], batch_result(batches, 2 * i),
                         batch_result(batches, 2 * i + 1)))
            g_ptr_array_add(open, trials[i]);
    state_compare_trials(observed->comparer, open);
    for (guint i = 0; i < open->len && batch_works(batches); i++)
        record_verdict(observed, g_ptr_array_index(open, i));
}

void observations_try(Observations *observed, const Script *setup, const Call *a, const Call *b) {
    if (observed->n_waiting == observed->waiting->len)
        g_ptr_array_add(observed->waiting, g_memdup2(&(StateComparison){.setup = script_new()},
                                                     sizeof(StateComparison)));
    StateComparison *trial = g_ptr_array_index(observed->waiting, observed->n_waiting++);
    script_truncate(trial->setup, 0);
    script_extend(trial->setup, setup);
    trial->a = *a;
    trial->b = *b;
    observed->calls_waiting += script_length(setup);
    if (observed->n_waiting == BATCH_TRIALS || observed->calls_waiting >= BATCH_CALLS)
        observations_flush(observed);
}

void observations_aim(Observations *observed, Aim aim) {
    observations_flush(observed);
    observed->aim = aim;
    observed->hits = 0;
    g_ptr_array_set_size(observed->escapes, 0);
}

void observations_reconsider(Observations *observed, guint64 calls) {
    observations_flush(observed);
    const Budget budget = batch_budget(observed->batches, calls);
    g_autoptr(GHashTable) tried = g_hash_table_new_full(g_str_hash, g_str_equal, g_free, NULL);
    for (guint i = 0;
         i < observed->escapes->len && !observed->hits && batch_affords(observed->batches, &budget);
         i++) {
        const Execution *escape = g_ptr_array_index(observed->escapes, i);
        StateComparison trial = {.setup = escape->setup, .a = escape->a, .b = escape->b};
        if (!g_hash_table_add(tried, execution_encode(escape)))
            continue;
        state_compare_thoroughly(observed->comparer, &trial,
                                 CONFIRMING_CALLS * observed->profile->scale);
        if (trial.told)
            record_verdict(observed, &trial);
    }
}

bool observations_confirm(Observations *observed, Observation *observation) {
    Witness *witness = observation->witnesses[true];
    if (!witness || observation->confirmed)
        return witness != NULL;
    const Execution *execution = &witness->execution;
    StateComparison trial = {.setup = execution->setup, .a = execution->a, .b = execution->b};
    state_compare_thoroughly(observed->comparer, &trial,
                             CONFIRMING_CALLS * observed->profile->scale);
    if (!trial.told)
        return observation->confirmed = true;
    observed->n_mixed -= observation->witnesses[false] != NULL;
    g_clear_pointer(&observation->witnesses[false], sighting_free);
    observation->witnesses[false] = g_steal_pointer(&observation->witnesses[true]);
    witness->probe = trial.probe;
    return false;
}
