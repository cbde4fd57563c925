#include "harness/explore/state_compare.h"

enum {
    PROBES_IN_USE_MAX = 12, /* every comparison pays for each of them */
    USUAL_PROBING = 100,    /* calls for one state, on which the budgets reckon */
    SCALE_MAX = 8,          /* times the usual budgets, however long the probes are */
    PAIRS_IN_FULL = 30,     /* a larger table gets a lower scale */
    BATCH_CALLS = 200000,   /* keeps the memory of a batch small */
};

/* One probe of one comparison. */
typedef struct {
    StateComparison *comparison;
    Probe probe;
    size_t first_run; /* the first of its runs in the batch */
    size_t length;    /* of its calls, with which those end */
    bool is_spare;
} ProbeRun;

StateComparer *state_compare_new(Arena *arena, const CodeProfile *profile) {
    StateComparer *comparer = arena_alloc(arena, StateComparer, 1);
    comparer->profile = profile;
    comparer->in_use = arena_array(arena, sizeof(Probe));
    comparer->context = probe_context_new(arena, profile);
    comparer->runs = arena_array(arena, sizeof(ProbeRun));
    comparer->suffix = arena_script(arena);
    g_array_append_vals(comparer->in_use, profile->in_use->data, profile->in_use->len);
    return comparer;
}

void state_compare_write(const StateComparison *comparison, bool b_first, Script *script) {
    script_extend(script, comparison->setup);
    if (comparison->states != COMPARE_EFFECT || !b_first)
        script_append(script, b_first ? &comparison->b : &comparison->a);
    if (comparison->states == COMPARE_ORDERS)
        script_append(script, b_first ? &comparison->a : &comparison->b);
}

static bool shows_difference(BatchRunner *batches, const ProbeRun *run) {
    const Run *ab = batch_result(batches, run->first_run);
    if (run->probe.kind == PROBE_EQUAL)
        return !ab->equal;
    const Run *ba = batch_result(batches, run->first_run + 1);
    const size_t x = script_length(ab->script), y = script_length(ba->script);
    for (size_t left = run->length; left > 0; left--)
        if (!runs_agree_at(ab, x - left, ba, y - left))
            return true;
    return false;
}

static void run_probes(StateComparer *comparer) {
    BatchRunner *batches = comparer->profile->batches;
    bool promoted = false; /* Only one joins at a time, as it may tell all that the others did. */
    const bool ran = batch_run(batches);
    for (guint i = 0; ran && i < comparer->runs->len; i++) {
        const ProbeRun *run = &g_array_index(comparer->runs, ProbeRun, i);
        if (run->comparison->differ || !shows_difference(batches, run))
            continue;
        run->comparison->differ = true;
        run->comparison->probe = run->probe;
        if (run->is_spare && !promoted && comparer->in_use->len < PROBES_IN_USE_MAX)
            g_array_append_val(comparer->in_use, run->probe);
        promoted |= run->is_spare;
    }
    g_array_set_size(comparer->runs, 0);
    comparer->calls = 0;
    batch_clear(batches);
}

/* The context must be the comparison's. Returns the number of calls. */
static size_t add_probe(StateComparer *comparer, StateComparison *comparison, Probe probe,
                        bool is_spare) {
    BatchRunner *batches = comparer->profile->batches;
    script_truncate(comparer->suffix, 0);
    probe_write(&probe, comparer->context, comparer->suffix);
    const ProbeRun run = {comparison, probe, batches->runs->len, script_length(comparer->suffix),
                          is_spare};
    g_array_append_val(comparer->runs, run);
    for (int b_first = 0; b_first < 2; b_first++) {
        Script *script =
            b_first && probe.kind == PROBE_EQUAL ? batch_add_other(batches) : batch_add(batches);
        state_compare_write(comparison, b_first, script);
        script_extend(script, comparer->suffix);
    }
    const size_t calls =
        2 * (script_length(comparison->setup) + script_length(comparer->suffix) + 2);
    if ((comparer->calls += calls) > BATCH_CALLS)
        run_probes(comparer);
    return calls;
}

static size_t add_probes_in_use(StateComparer *comparer, StateComparison *comparison) {
    const GArray *in_use = comparer->in_use;
    size_t calls = 0;
    comparison->differ = false;
    probe_context_set(comparer->context, comparison->setup, &comparison->a, &comparison->b);
    for (guint i = 0; i < in_use->len && !comparison->differ; i++)
        calls += add_probe(comparer, comparison, g_array_index(in_use, Probe, i), false);
    return calls;
}

/* Every third is random. */
static Probe next_spare(StateComparer *comparer) {
    const GArray *probes = comparer->profile->probes;
    const size_t turn = comparer->turn++;
    return turn % 3 == 2 || probes->len == 0
               ? (Probe){.kind = PROBE_RANDOM, .count = turn}
               : g_array_index(probes, Probe, (turn - turn / 3) % probes->len);
}

void state_compare_all(StateComparer *comparer, const GPtrArray *comparisons) {
    batch_clear(comparer->profile->batches);
    LIST_FOR_EACH (StateComparison, comparison, comparisons) {
        comparer->credit += (gint64)add_probes_in_use(comparer, comparison);
        while (comparer->credit > 0)
            comparer->credit -= (gint64)add_probe(comparer, comparison, next_spare(comparer), true);
    }
    run_probes(comparer);
}

void state_compare_thoroughly(StateComparer *comparer, StateComparison *comparison, size_t calls) {
    enum { RANDOM_PROBES = 12 };
    batch_clear(comparer->profile->batches);
    const GArray *probes = comparer->profile->probes;
    add_probes_in_use(comparer, comparison);
    run_probes(comparer);
    for (size_t i = 0, spent = 0;
         i < probes->len + RANDOM_PROBES && !comparison->differ && spent < calls; i++) {
        const Probe probe = i < probes->len
                                ? g_array_index(probes, Probe, i)
                                : (Probe){.kind = PROBE_RANDOM, .count = comparer->turn++};
        spent += add_probe(comparer, comparison, probe, true);
    }
    run_probes(comparer);
}

static bool draw_comparison(const CodeProfile *profile, GRand *random,
                            StateComparison *comparison) {
    const ValuePool pool = value_pool_new(profile->generator, random, POOL_SMALL);
    script_truncate(comparison->setup, 0);
    value_pool_script(&pool, value_pool_below(&pool, value_pool_below(&pool, 2) ? 6 : 20),
                      comparison->setup);
    comparison->states = value_pool_below(&pool, 3) ? COMPARE_ORDERS : COMPARE_CALLS;
    return value_pool_call(&pool, value_pool_operation(&pool), &comparison->a) &&
           value_pool_call(&pool, value_pool_operation(&pool), &comparison->b);
}

/* Two new elements in either order: the plainest states that only an eviction may tell apart. */
static void try_order_of_fills(StateComparer *comparer, StateComparison *comparison) {
    const CodeProfile *profile = comparer->profile;
    for (guint i = 0; i < profile->capacities->len; i++) {
        script_truncate(comparison->setup, 0);
        filler_fill(profile->generator, &g_array_index(profile->capacities, Capacity, i).filler, 2,
                    comparison->setup);
        if (script_length(comparison->setup) < 2)
            continue;
        comparison->a = script_get(comparison->setup, 0);
        comparison->b = script_get(comparison->setup, 1);
        script_truncate(comparison->setup, 0);
        state_compare_thoroughly(comparer, comparison, G_MAXSIZE);
    }
}

static guint64 scale_of(const StateComparer *comparer) {
    g_autoptr(Script) calls = script_new();
    probe_context_set_plain(comparer->context, FEW_MAX);
    for (guint i = 0; i < comparer->in_use->len; i++)
        probe_write(&g_array_index(comparer->in_use, Probe, i), comparer->context, calls);
    const guint64 most =
        SCALE_MAX / code_profile_thrift(comparer->profile, PAIRS_IN_FULL, SCALE_MAX / 2);
    return comparer->profile->effort * CLAMP(script_length(calls) / USUAL_PROBING, 1, most);
}

void state_compare_calibrate(CodeProfile *profile) {
    enum { TRIES_MIN = 40, TRIES_MAX = 400, BUDGET = 400000, BUDGET_OF_FIRST = 3000000 };
    g_autoptr(Arena) arena = arena_new();
    g_autoptr(GRand) random = g_rand_new_with_seed(0);
    g_autoptr(Script) setup = script_new();
    const Probe first[] = {{.kind = PROBE_READ}, {.kind = PROBE_EQUAL}};
    profile->probes = probes_list(profile);
    profile->in_use = arena_array(profile->arena, sizeof(Probe));
    g_array_append_vals(profile->in_use, first,
                        profile->description->implementation->equal.text ? 2 : 1);
    /* Rounding shows only at a threshold, and the small values below never get there. */
    g_array_append_vals(profile->in_use, profile->probes->data, MIN(profile->thresholds->len, 1));
    StateComparer *comparer = state_compare_new(arena, profile);
    StateComparison comparison = {.setup = setup};
    try_order_of_fills(comparer, &comparison);
    const Budget budget = batch_budget(profile->batches, (guint64)BUDGET * profile->effort);
    const Budget of_first =
        batch_budget(profile->batches, (guint64)BUDGET_OF_FIRST * profile->effort);
    for (size_t i = 0; i < (size_t)TRIES_MAX * profile->effort &&
                       batch_affords(profile->batches, i < TRIES_MIN ? &of_first : &budget);
         i++)
        if (draw_comparison(profile, random, &comparison))
            state_compare_thoroughly(comparer, &comparison, G_MAXSIZE);
    g_array_append_vals(g_array_set_size(profile->in_use, 0), comparer->in_use->data,
                        comparer->in_use->len);
    profile->scale = scale_of(comparer);
}
