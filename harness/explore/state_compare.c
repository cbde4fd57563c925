#include "harness/explore/state_compare.h"

enum {
    TELLING_MAX = 12,
    USUAL_PROBING = 100, /* calls for one state, on which the budgets reckon */
    SCALE_MAX = 8,
    BATCH_CALLS = 200000,
};

/* One probe of one trial. */
typedef struct {
    StateComparison *trial;
    Probe probe;
    size_t run; /* the first of its runs in the batches */
    bool challenges;
} ProbeRun;

typedef struct {
    StateComparer *comparer;
    GArray *attempts;
    Script *suffix;
    size_t calls;
} ProbeBatch;

StateComparer *state_compare_new(Arena *arena, const CodeProfile *profile) {
    StateComparer *comparer = arena_alloc(arena, StateComparer, 1);
    comparer->profile = profile;
    comparer->telling = arena_array(arena, sizeof(Probe));
    comparer->scene = arena_own(arena, scene_new(profile), (GDestroyNotify)scene_free);
    g_array_append_vals(comparer->telling, profile->telling->data, profile->telling->len);
    return comparer;
}

void trial_write(const StateComparison *trial, bool b_first, Script *script) {
    script_extend(script, trial->setup);
    script_append(script, b_first ? &trial->b : &trial->a);
    if (!trial->singly)
        script_append(script, b_first ? &trial->a : &trial->b);
}

static ProbeBatch probe_batch_new(StateComparer *comparer) {
    batch_clear(comparer->profile->batches);
    return (ProbeBatch){comparer, g_array_new(FALSE, FALSE, sizeof(ProbeRun)), script_new(), 0};
}

static void probe_batch_clear(ProbeBatch *batch) {
    g_array_unref(batch->attempts);
    script_free(batch->suffix);
}
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(ProbeBatch, probe_batch_clear)

static bool tells(BatchRunner *batches, const ProbeRun *attempt) {
    const Run *ab = batch_result(batches, attempt->run);
    if (attempt->probe.kind == PROBE_EQUAL)
        return !ab->equal;
    const Run *ba = batch_result(batches, attempt->run + 1);
    const size_t first = script_length(attempt->trial->setup) + 2 - attempt->trial->singly;
    const size_t length = script_length(ab->script);
    return runs_agree_until(ab, ba, first, length) < length;
}

static void probe_batch_run(ProbeBatch *batch) {
    StateComparer *comparer = batch->comparer;
    BatchRunner *batches = comparer->profile->batches;
    bool promoted = false; /* Only one joins at a time, as it may tell all that the others did. */
    const bool ran = batch_run(batches);
    for (guint i = 0; ran && i < batch->attempts->len; i++) {
        const ProbeRun *attempt = &g_array_index(batch->attempts, ProbeRun, i);
        if (attempt->trial->told || !tells(batches, attempt))
            continue;
        attempt->trial->told = true;
        attempt->trial->probe = attempt->probe;
        if (attempt->challenges && !promoted && comparer->telling->len < TELLING_MAX)
            g_array_append_val(comparer->telling, attempt->probe);
        promoted |= attempt->challenges;
    }
    g_array_set_size(batch->attempts, 0);
    batch->calls = 0;
    batch_clear(batches);
}

/* The scene must be the trial's. Returns the number of calls. */
static size_t probe_batch_add(ProbeBatch *batch, StateComparison *trial, Probe probe,
                              bool challenges) {
    BatchRunner *batches = batch->comparer->profile->batches;
    const ProbeRun attempt = {trial, probe, batches->runs->len, challenges};
    g_array_append_val(batch->attempts, attempt);
    script_truncate(batch->suffix, 0);
    probe_write(&probe, batch->comparer->scene, batch->suffix);
    for (int b_first = 0; b_first < 2; b_first++) {
        Script *script =
            b_first && probe.kind == PROBE_EQUAL ? batch_add_other(batches) : batch_add(batches);
        trial_write(trial, b_first, script);
        script_extend(script, batch->suffix);
    }
    const size_t calls = 2 * (script_length(trial->setup) + script_length(batch->suffix) + 2);
    if ((batch->calls += calls) > BATCH_CALLS)
        probe_batch_run(batch);
    return calls;
}

static size_t batch_add_telling(ProbeBatch *batch, StateComparison *trial) {
    const GArray *telling = batch->comparer->telling;
    size_t calls = 0;
    trial->told = false;
    scene_set(batch->comparer->scene, trial->setup, &trial->a, &trial->b);
    for (guint i = 0; i < telling->len && !trial->told; i++)
        calls += probe_batch_add(batch, trial, g_array_index(telling, Probe, i), false);
    return calls;
}

/* Every third is random. */
static Probe next_challenger(StateComparer *comparer) {
    const GArray *probes = comparer->profile->probes;
    const size_t turn = comparer->turn++;
    return turn % 3 == 2 || probes->len == 0
               ? (Probe){.kind = PROBE_RANDOM, .count = turn}
               : g_array_index(probes, Probe, (turn - turn / 3) % probes->len);
}

void state_compare_trials(StateComparer *comparer, const GPtrArray *trials) {
    g_auto(ProbeBatch) batch = probe_batch_new(comparer);
    for (guint i = 0; i < trials->len; i++) {
        StateComparison *trial = g_ptr_array_index(trials, i);
        comparer->credit += (gint64)batch_add_telling(&batch, trial);
        while (comparer->credit > 0)
            comparer->credit -=
                (gint64)probe_batch_add(&batch, trial, next_challenger(comparer), true);
    }
    probe_batch_run(&batch);
}

void state_compare_thoroughly(StateComparer *comparer, StateComparison *trial, size_t calls) {
    enum { RANDOM_PROBES = 12 };
    g_auto(ProbeBatch) batch = probe_batch_new(comparer);
    const GArray *probes = comparer->profile->probes;
    batch_add_telling(&batch, trial);
    probe_batch_run(&batch);
    for (size_t i = 0, spent = 0; i < probes->len + RANDOM_PROBES && !trial->told && spent < calls;
         i++) {
        const Probe probe = i < probes->len
                                ? g_array_index(probes, Probe, i)
                                : (Probe){.kind = PROBE_RANDOM, .count = comparer->turn++};
        spent += probe_batch_add(&batch, trial, probe, true);
    }
    probe_batch_run(&batch);
}

static bool draw_trial(const CodeProfile *profile, GRand *random, StateComparison *trial) {
    const ValuePool pool = value_pool_new(profile->generator, random, POOL_SMALL);
    script_truncate(trial->setup, 0);
    value_pool_script(&pool, value_pool_below(&pool, value_pool_below(&pool, 2) ? 6 : 20),
                      trial->setup);
    trial->singly = value_pool_below(&pool, 3) == 0;
    return value_pool_call(&pool, value_pool_operation(&pool), &trial->a) &&
           value_pool_call(&pool, value_pool_operation(&pool), &trial->b);
}

/* Two new elements in either order: the plainest states that only an eviction may tell apart. */
static void try_order_of_fills(StateComparer *comparer, StateComparison *trial) {
    const CodeProfile *profile = comparer->profile;
    for (guint i = 0; i < profile->capacities->len; i++) {
        script_truncate(trial->setup, 0);
        filler_fill(profile->generator, &g_array_index(profile->capacities, Capacity, i).filler, 2,
                    trial->setup);
        if (script_length(trial->setup) < 2)
            continue;
        trial->a = script_get(trial->setup, 0);
        trial->b = script_get(trial->setup, 1);
        script_truncate(trial->setup, 0);
        state_compare_thoroughly(comparer, trial, G_MAXSIZE);
    }
}

static guint64 scale_of(const StateComparer *comparer) {
    g_autoptr(Script) calls = script_new();
    scene_set_plain(comparer->scene, FEW_MAX);
    for (guint i = 0; i < comparer->telling->len; i++)
        probe_write(&g_array_index(comparer->telling, Probe, i), comparer->scene, calls);
    return comparer->profile->effort * CLAMP(script_length(calls) / USUAL_PROBING, 1, SCALE_MAX);
}

void state_compare_calibrate(CodeProfile *profile) {
    enum { TRIALS_MIN = 40, TRIALS_MAX = 400, BUDGET = 400000, BUDGET_OF_FIRST = 3000000 };
    g_autoptr(Arena) arena = arena_new();
    g_autoptr(GRand) random = g_rand_new_with_seed(0);
    g_autoptr(Script) setup = script_new();
    const Probe first[] = {{.kind = PROBE_LOOK}, {.kind = PROBE_EQUAL}};
    profile->probes = probes_list(profile);
    profile->telling = arena_array(profile->arena, sizeof(Probe));
    g_array_append_vals(profile->telling, first,
                        profile->description->implementation->equal.text ? 2 : 1);
    StateComparer *comparer = state_compare_new(arena, profile);
    StateComparison trial = {.setup = setup};
    try_order_of_fills(comparer, &trial);
    const Budget budget = batch_budget(profile->batches, (guint64)BUDGET * profile->effort);
    const Budget of_first =
        batch_budget(profile->batches, (guint64)BUDGET_OF_FIRST * profile->effort);
    for (size_t i = 0; i < (size_t)TRIALS_MAX * profile->effort &&
                       batch_affords(profile->batches, i < TRIALS_MIN ? &of_first : &budget);
         i++)
        if (draw_trial(profile, random, &trial))
            state_compare_thoroughly(comparer, &trial, G_MAXSIZE);
    g_array_append_vals(g_array_set_size(profile->telling, 0), comparer->telling->data,
                        comparer->telling->len);
    profile->scale = scale_of(comparer);
}
