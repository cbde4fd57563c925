#include "harness/explore/observations.h"

#include "ops/lang/types/bytes.h"
#include "ops/run/interpret.h"

#include <string.h>

enum {
    BATCH_COMPARISONS = 64,
    BATCH_CALLS = 2000,
    MIXED_ENOUGH = 32, /* Beyond these, it is of no use to know that a conflict has a look-alike. */
    NEAR_MISSES_MAX = 64,     /* beyond these, a new one replaces one at random */
    CONFIRMING_CALLS = 40000, /* of spare probes, before two states are believed to be equal */
    SPOT_CHECKS = 32, /* Where one operation is pure, the states of 1 in so many are compared. */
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

static void witness_free(Witness *witness) {
    script_free(witness->execution.setup);
    g_free(witness);
}

static void observation_free(Observation *observation) {
    g_clear_pointer(&observation->witnesses[false], witness_free);
    g_clear_pointer(&observation->witnesses[true], witness_free);
    g_free((Number *)observation->frame);
    g_free(observation);
}

static void comparison_free(StateComparison *comparison) {
    script_free(comparison->setup);
    g_free(comparison);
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
        .generator = profile->generator,
        .batches = profile->batches,
        .a = a,
        .b = b,
        .view = view,
        .comparer = state_compare_new(arena, profile),
        .one_is_pure = profile->ops[a->index].pure || profile->ops[b->index].pure,
        .random = draw_random_new(arena, 1),
        .observations = owning_list(arena, (GDestroyNotify)observation_free),
        .known = arena_table(arena, observation_hash, observation_equal),
        .near_misses = owning_list(arena, (GDestroyNotify)execution_free),
        .waiting = owning_list(arena, (GDestroyNotify)comparison_free),
    };
    observed->mutant = mutant_new(arena, profile->generator, observed->random);
    return observed;
}

static bool has_target(const Observations *observed) {
    return observed->target.condition || observed->target.observation;
}

static guint64 allowance(const Observations *observed, guint64 calls, guint64 thrift) {
    /* An execution with no probes costs a tenth; two pure operations can hardly conflict. */
    enum { ONE_PURE = 4, BOTH_PURE = 64 };
    const CodeProfile *profile = observed->profile;
    if (!observed->one_is_pure)
        return calls * profile->scale / thrift;
    const bool both =
        profile->ops[observed->a->index].pure && profile->ops[observed->b->index].pure;
    return calls * profile->effort / (both ? BOTH_PURE : ONE_PURE * thrift);
}

guint64 observations_claim_allowance(const Observations *observed, guint64 calls) {
    enum { PAIRS_IN_FULL = 32, THRIFT_MAX = 8 };
    return allowance(observed, calls,
                     code_profile_thrift(observed->profile, PAIRS_IN_FULL, THRIFT_MAX));
}

guint64 observations_allowance(const Observations *observed, guint64 calls) {
    enum { PAIRS_IN_FULL = 16, THRIFT_MAX = 16 };
    return has_target(observed)
               ? observations_claim_allowance(observed, calls)
               : allowance(observed, calls,
                           code_profile_thrift(observed->profile, PAIRS_IN_FULL, THRIFT_MAX));
}

const Kind *observations_kind(const Observations *observed, size_t slot) {
    const size_t split = observed->a->n_fields;
    const Operation *op = slot < split ? observed->a : observed->b;
    return generator_field(observed->generator, op, slot < split ? slot : slot - split)->kind;
}

void observations_values(const Observations *observed, const Execution *execution, Number *values) {
    const size_t split = observed->a->n_fields, count = split + observed->b->n_fields;
    execution_frame(execution, values);
    for (size_t i = 0; i < count && observed->view != VIEW_CALLS; i++)
        if (!view_sees_field(observed->view, i < split ? observed->a : observed->b,
                             i < split ? i : i - split))
            values[i] = 0;
}

/* What stands in a frame for `value`, which is the `ordinal`th that can only be found equal. */
static Number stand_in(Sort sort, Number value, size_t ordinal) {
    if (sort != SORT_BYTES) /* A digest is large, and should not pass for a count. */
        return (Number)ordinal + (sort == SORT_INT ? (Number)1 << 40 : 0);
    const size_t size = MIN(bytes_size(value), BYTES_SIZE_MAX);
    return bytes_numbered(size, ordinal);
}

/* What the view sees of it, with `frame` for storage. */
static Observation observe(const Observations *observed, const Execution *execution,
                           Number *frame) {
    const size_t split = observed->a->n_fields, count = split + observed->b->n_fields;
    Number distinct[PAIR_SLOTS_MAX];
    size_t n_distinct = 0;
    observations_values(observed, execution, frame);
    for (size_t slot = 0; slot < count; slot++) {
        const Operation *op = slot < split ? observed->a : observed->b;
        const size_t field = slot < split ? slot : slot - split;
        const Sort sort = op->fields[field].type->sort;
        if (frame[slot] == 0 || sort == SORT_BOOL ||
            (sort == SORT_INT && observed->profile->ops[op->index].uses[field] != USE_OPAQUE))
            continue;
        size_t index = 0;
        for (distinct[n_distinct] = frame[slot]; distinct[index] != frame[slot];)
            index++;
        n_distinct += index == n_distinct;
        frame[slot] = stand_in(sort, frame[slot], index + 1);
    }
    return (Observation){.frame = frame, .n_slots = count};
}

bool observations_satisfy(const Observations *observed, const Execution *execution,
                          const Expr *condition) {
    Number frame[PAIR_SLOTS_MAX];
    observe(observed, execution, frame);
    return interpret_expr(condition, NULL, frame, NULL);
}

static bool meets_target(const Observations *observed, const Observation *seen) {
    const SearchTarget *target = &observed->target;
    return (!target->observation || observation_equal(target->observation, seen)) &&
           (!target->condition || interpret_expr(target->condition, NULL, seen->frame, NULL));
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
    if (!meets_target(observed, &seen))
        return;
    observed->hits += !commutes;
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
    g_clear_pointer(kept, witness_free);
    *kept = g_memdup2(witness, sizeof *witness);
    (*kept)->execution.setup = script_copy(witness->execution.setup);
}

static void record_near_miss(Observations *observed, const Execution *execution) {
    GPtrArray *kept = observed->near_misses;
    const size_t place =
        kept->len < NEAR_MISSES_MAX ? kept->len : draw_below(observed->random, NEAR_MISSES_MAX);
    if (place == kept->len)
        g_ptr_array_add(kept, execution_new());
    Execution *copy = kept->pdata[place];
    script_truncate(copy->setup, 0);
    script_extend(copy->setup, execution->setup);
    copy->a = execution->a;
    copy->b = execution->b;
}

/* For an operation against itself, it also holds with the calls exchanged. */
static void record(Observations *observed, Witness witness, bool commutes) {
    const Execution execution = witness.execution;
    if (commutes && has_target(observed)) {
        record_near_miss(observed, &execution);
        return;
    }
    witness.size = 4 * script_length(execution.setup) + size_of_call(&execution.a) +
                   size_of_call(&execution.b);
    record_one(observed, &witness, commutes);
    if (observed->a != observed->b || observed->profile->movers)
        return;
    witness.execution =
        (Execution){execution.setup, execution.b, execution.a, !execution.b_first, NULL};
    record_one(observed, &witness, commutes);
}

static void record_verdict(Observations *observed, const StateComparison *comparison) {
    const Witness witness = {{comparison->setup, comparison->a, comparison->b, false, NULL},
                             true,
                             comparison->differ ? comparison->probe : (Probe){.kind = PROBE_READ},
                             0};
    observed->one_is_pure &= !comparison->differ;
    record(observed, witness, !comparison->differ);
}

static bool needs_verdict(const Observations *observed, const Execution *execution) {
    Number frame[PAIR_SLOTS_MAX];
    const Observation seen = observe(observed, execution, frame);
    if (has_target(observed))
        return meets_target(observed, &seen);
    const Observation *known = g_hash_table_lookup(observed->known, &seen);
    return !known || !known->witnesses[false] ||
           (!known->witnesses[true] && observed->n_mixed < MIXED_ENOUGH);
}

/* Takes in what the two orders answered. Returns whether their final states must be compared. */
static bool take_answers(Observations *observed, StateComparison *comparison, const Run *ab,
                         const Run *ba) {
    const size_t first = script_length(comparison->setup);
    if (!batch_expect_same(observed->batches, ab, ba, first))
        return false;
    script_truncate(comparison->setup, 0);
    run_copy_made(ab, 0, first, comparison->setup);
    const bool agree =
        runs_agree_at(ab, first, ba, first + 1) && runs_agree_at(ab, first + 1, ba, first);
    for (size_t b_first = 0; b_first <= !observed->profile->movers; b_first++) {
        const Run *run = b_first ? ba : ab;
        if (!run->made[first] || !run->made[first + 1])
            continue;
        comparison->a = script_get(run->script, first + b_first);
        comparison->b = script_get(run->script, first + 1 - b_first);
        const Execution execution = {comparison->setup, comparison->a, comparison->b, b_first,
                                     NULL};
        observed->executions++;
        if (agree && (observed->answers_only || !needs_verdict(observed, &execution)))
            return false;
        if (agree && (!observed->one_is_pure || observed->executions % SPOT_CHECKS == 0))
            return true;
        if (agree) {
            record_verdict(observed, comparison);
            return false;
        }
        comparison->differ = true;
        record(observed, (Witness){.execution = execution}, false);
    }
    return false;
}

void observations_flush(Observations *observed) {
    BatchRunner *batches = observed->batches;
    StateComparison *const *comparisons = (StateComparison **)observed->waiting->pdata;
    const size_t count = observed->n_waiting;
    observed->n_waiting = observed->calls_waiting = 0;
    batch_clear(batches);
    for (size_t i = 0; i < 2 * count; i++)
        state_compare_write(comparisons[i / 2], i % 2, batch_add(batches));
    if (!batch_run(batches))
        return;
    g_autoptr(GPtrArray) open = g_ptr_array_new();
    for (size_t i = 0; i < count; i++)
        if (take_answers(observed, comparisons[i], batch_result(batches, 2 * i),
                         batch_result(batches, 2 * i + 1)))
            g_ptr_array_add(open, comparisons[i]);
    state_compare_all(observed->comparer, open);
    for (guint i = 0; i < open->len && batch_works(batches); i++)
        record_verdict(observed, g_ptr_array_index(open, i));
}

const StateComparison *observations_try(Observations *observed, const Script *setup, const Call *a,
                                        const Call *b) {
    if (observed->n_waiting == observed->waiting->len)
        g_ptr_array_add(observed->waiting, g_memdup2(&(StateComparison){.setup = script_new()},
                                                     sizeof(StateComparison)));
    StateComparison *comparison = g_ptr_array_index(observed->waiting, observed->n_waiting++);
    script_truncate(comparison->setup, 0);
    script_extend(comparison->setup, setup);
    comparison->a = *a;
    comparison->b = *b;
    comparison->differ = false;
    observed->calls_waiting += script_length(setup);
    if (observed->n_waiting == BATCH_COMPARISONS || observed->calls_waiting >= BATCH_CALLS)
        observations_flush(observed);
    return comparison;
}

void observations_set_target(Observations *observed, SearchTarget target) {
    observations_flush(observed);
    observed->target = target;
    observed->hits = 0;
    g_ptr_array_set_size(observed->near_misses, 0);
}

void observations_reconsider(Observations *observed, guint64 calls) {
    observations_flush(observed);
    const Budget budget = batch_budget(observed->batches, observed->one_is_pure ? 0 : calls);
    g_autoptr(GHashTable) tried = g_hash_table_new_full(g_str_hash, g_str_equal, g_free, NULL);
    for (guint i = 0; i < observed->near_misses->len && !observed->hits &&
                      batch_affords(observed->batches, &budget);
         i++) {
        const Execution *near_miss = g_ptr_array_index(observed->near_misses, i);
        StateComparison comparison = {
            .setup = near_miss->setup, .a = near_miss->a, .b = near_miss->b};
        if (!g_hash_table_add(tried, execution_encode(near_miss)))
            continue;
        state_compare_thoroughly(observed->comparer, &comparison,
                                 observations_claim_allowance(observed, CONFIRMING_CALLS));
        if (comparison.differ)
            record_verdict(observed, &comparison);
    }
}

bool observations_confirm(Observations *observed, Observation *observation) {
    Witness *witness = observation->witnesses[true];
    if (!witness || observation->confirmed || observed->one_is_pure)
        return witness != NULL;
    const Execution *execution = &witness->execution;
    StateComparison comparison = {.setup = execution->setup, .a = execution->a, .b = execution->b};
    state_compare_thoroughly(observed->comparer, &comparison,
                             observations_claim_allowance(observed, CONFIRMING_CALLS));
    if (!comparison.differ)
        return observation->confirmed = true;
    observed->n_mixed -= observation->witnesses[false] != NULL;
    g_clear_pointer(&observation->witnesses[false], witness_free);
    observation->witnesses[false] = g_steal_pointer(&observation->witnesses[true]);
    witness->probe = comparison.probe;
    return false;
}
