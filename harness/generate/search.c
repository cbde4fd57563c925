#include "harness/generate/search.h"

#include "harness/generate/operands.h"
#include "harness/generate/value_pool.h"

enum {
    BLOCKS_PER_CALL = 64, /* so many take about as long as making and checking one call */
    BATCH_SCRIPTS = 32,
    SCRIPT_MAX = 80,    /* calls; a longer script of the corpus is kept, but not worked on */
    NEW_CALLS_MAX = 12, /* that one change adds */
    OPERANDS_MAX = 256,
    ATTEMPTS_MAX = 8, /* at one comparison, after which it is taken to hide behind a hash */
    PATIENCE = 4,     /* the budget is divided by this */
};

Search *search_new(Arena *arena, const Generator *generator, const Runner *runner, guint64 seed,
                   SearchExecutor *execute, void *data) {
    Search *search = arena_alloc(arena, Search, 1);
    *search = (Search){.generator = generator,
                       .runner = runner,
                       .execute = execute,
                       .data = data,
                       .random = draw_random_new(arena, (guint32)(seed ^ seed >> 32)),
                       .corpus = arena_list(arena),
                       .leads = arena_list(arena),
                       .operands = arena_array(arena, sizeof(Number)),
                       .attempts = arena_table(arena, NULL, NULL)};
    g_ptr_array_set_free_func(search->corpus, (GDestroyNotify)script_free);
    g_ptr_array_set_free_func(search->leads, (GDestroyNotify)script_free);
    return search;
}

guint64 search_cost(const Trace *trace) {
    guint64 blocks = 0;
    ARRAY_FOR_EACH (const guint32, work, trace->work)
        blocks += *work;
    return 1 + trace->work->len + blocks / BLOCKS_PER_CALL;
}

static void take_constants(Search *search, const Trace *trace) {
    operands_constants(trace, search->operands);
    g_array_set_size(search->operands, MIN(search->operands->len, OPERANDS_MAX));
}

/* The calls that were made, up to and with the one at `last`. */
static Script *calls_made(const Run *run, size_t last) {
    Script *script = script_new();
    for (size_t i = 0; i <= last; i++) {
        const Call call = script_get(run->script, i);
        if (!run->made || run->made[i])
            script_append(script, &call);
    }
    return script;
}

void search_consider(Search *search, const Run *run) {
    const GArray *events = run->trace->events;
    size_t next = 0;
    if (events->len == 0)
        return;
    g_ptr_array_add(search->corpus,
                    calls_made(run, g_array_index(events, Event, events->len - 1).call));
    ARRAY_FOR_EACH (const Event, event, events)
        if (event_is_comparison(event) && event->call >= next && event->call < SCRIPT_MAX) {
            g_ptr_array_add(search->leads, calls_made(run, event->call));
            next = event->call + 1;
        }
    take_constants(search, run->trace);
}

static void clear_run(void *run) {
    script_free(((Run *)run)->script);
    trace_free(((Run *)run)->trace);
}

GArray *search_runs_new(void) {
    GArray *runs = g_array_new(FALSE, FALSE, sizeof(Run));
    g_array_set_clear_func(runs, clear_run);
    return runs;
}

void search_runs_add(GArray *runs, Script *script, Watch watch, size_t from) {
    const Run run = {.script = script, .trace = trace_new(watch, from)};
    g_array_append_val(runs, run);
}

static bool execute(Search *search, GArray *runs) {
    if (search->stopped || runs->len == 0)
        return false;
    search->stopped = !search->execute(search->data, (Run *)runs->data, runs->len);
    ARRAY_FOR_EACH (const Run, run, runs) {
        search->cost += search_cost(run->trace);
        if (!search->stopped && run->trace->watch == WATCH_NEW)
            search_consider(search, run);
    }
    return !search->stopped;
}

static size_t below(const Search *search, size_t count) {
    return draw_below(search->random, count);
}

/* The values of the script's last call and of some others, and perhaps one from the code. */
static ValuePool pool_of(const Search *search, const Script *script) {
    const size_t length = script_length(script);
    ValuePool pool = {search->generator, .random = search->random};
    if (length == 0 || !below(search, 4))
        pool = value_pool_new(search->generator, search->random,
                              (PoolStyle)below(search, POOL_STYLES));
    pool.no_positions = false;
    for (size_t i = 0, count = 1 + below(search, 4); length && i < count; i++) {
        const CallInPlace call = script_at(script, i ? below(search, length) : length - 1);
        value_pool_add_call(&pool, call.op, call.values);
    }
    if (search->operands->len && below(search, 2))
        value_pool_add(&pool,
                       draw_among(search->random, search->operands) + (Number)below(search, 3) - 1);
    return pool;
}

static void append_calls(const Script *from, size_t first, size_t end, Script *to) {
    for (size_t i = first; i < end; i++) {
        const Call call = script_get(from, i);
        script_append(to, &call);
    }
}

/* Tries `solution` after `setup`, and a step to each side of it. */
static void add_attempts(Search *search, const Script *setup, const Solution *solution,
                         GArray *runs) {
    void *site = GUINT_TO_POINTER(solution->site);
    const guint attempts = GPOINTER_TO_UINT(g_hash_table_lookup(search->attempts, site));
    if (attempts == ATTEMPTS_MAX || runner_has_reached(search->runner, solution->site))
        return;
    g_hash_table_insert(search->attempts, site, GUINT_TO_POINTER(attempts + 1));
    if (solution->constant && search->operands->len < OPERANDS_MAX)
        numbers_add_once(search->operands, solution->call.values[solution->field]);
    for (int step = -1; step <= 1; step++) {
        Script *script = script_copy(setup);
        Call call = solution->call;
        call.values[solution->field] += step;
        generator_append(search->generator, &call, script);
        search_runs_add(runs, script, WATCH_NEW, 0);
    }
}

/* Varies the arguments of `call` after `setup`. */
static void add_probe(const Search *search, const Script *setup, const Call *call, GArray *runs) {
    g_autoptr(GArray) probes = g_array_new(FALSE, FALSE, sizeof(Call));
    operands_probes(call, probes);
    if (probes->len == 0)
        return;
    Script *script = script_copy(setup);
    ARRAY_FOR_EACH (Call, probe, probes)
        generator_append(search->generator, probe, script);
    search_runs_add(runs, script, WATCH_CALL, script_length(setup));
}

/* For the last call of each new lead, and for some call after it. */
static void solve_comparisons(Search *search) {
    g_autoptr(GArray) probes = search_runs_new(), attempts = search_runs_new();
    for (; search->solved < search->leads->len && probes->len < BATCH_SCRIPTS; search->solved++) {
        const Script *script = search->leads->pdata[search->solved];
        const size_t length = script_length(script);
        if (length == 0)
            continue;
        g_autoptr(Script) setup = script_copy(script);
        const Call last = script_get(script, length - 1);
        script_truncate(setup, length - 1);
        add_probe(search, setup, &last, probes);
        const ValuePool pool = pool_of(search, script);
        Call next;
        if (value_pool_call(&pool, value_pool_operation(&pool), &next))
            add_probe(search, script, &next, probes);
    }
    if (!execute(search, probes))
        return;
    ARRAY_FOR_EACH (const Run, run, probes) {
        g_autoptr(GArray) solutions = g_array_new(FALSE, FALSE, sizeof(Solution));
        g_autoptr(Script) setup = script_copy(run->script);
        script_truncate(setup, run->trace->from);
        take_constants(search, run->trace); /* Only here are those of a `switch` reported. */
        operands_solve(run->script, run->trace, solutions);
        ARRAY_FOR_EACH (const Solution, solution, solutions)
            add_attempts(search, setup, solution, attempts);
    }
    execute(search, attempts);
}

/* Mostly a recent script, since those reach furthest; NULL for a new one. */
static const Script *pick_script(const Search *search) {
    const size_t count = search->corpus->len + 1;
    const size_t one = below(search, count), other = below(search, count), index = MAX(one, other);
    const Script *script = index ? search->corpus->pdata[index - 1] : NULL;
    return script && script_length(script) <= SCRIPT_MAX ? script : NULL;
}

/* A script of the corpus, perhaps with a stretch replaced or repeated, and then some more calls. */
static Script *changed_script(const Search *search) {
    g_autoptr(Script) empty = script_new();
    const Script *picked = pick_script(search), *base = picked ? picked : empty;
    const size_t length = script_length(base), at = below(search, length + 1);
    const ValuePool pool = pool_of(search, base);
    Script *script = script_new();
    append_calls(base, 0, at, script);
    if (below(search, 2))
        value_pool_script(&pool, below(search, 3), script);
    const size_t jump = below(search, 2) ? 0 : below(search, 4);
    append_calls(base, jump == 1 ? MIN(at + 1, length) : at - MIN(at, jump), length, script);
    value_pool_script(&pool, 1 + below(search, NEW_CALLS_MAX), script);
    return script;
}

static void try_changes(Search *search) {
    g_autoptr(GArray) runs = search_runs_new();
    for (size_t i = 0; i < BATCH_SCRIPTS; i++)
        search_runs_add(runs, changed_script(search), WATCH_NEW, 0);
    execute(search, runs);
}

void search_run(Search *search, guint64 budget) {
    const guint64 end = search->cost + budget;
    guint64 last_found = search->cost;
    while (!search->stopped && search->cost < MIN(end, last_found + budget / PATIENCE)) {
        const guint known = search->corpus->len;
        const bool has_leads = search->solved < search->leads->len;
        (has_leads ? solve_comparisons : try_changes)(search);
        if (has_leads || search->corpus->len > known)
            last_found = search->cost;
    }
}

typedef struct {
    Arena *arena;
    Runner *runner;
    Script **fatal;
} PlainExecutor;

static bool execute_plainly(void *data, Run *runs, size_t count) {
    const PlainExecutor *executor = data;
    for (size_t i = 0; i < count; i++)
        runs[i].made = arena_alloc(executor->arena, bool, script_length(runs[i].script));
    if (!runner_run(executor->runner, runs, count, RUN_SHARED, NULL))
        return false;
    for (size_t i = 0; i < count; i++)
        if (outcome_is_fatal(&runs[i].outcome)) {
            *executor->fatal = arena_script(executor->arena);
            script_extend(*executor->fatal, runs[i].script);
            return false;
        }
    return true;
}

Search *search_without_model(Arena *arena, const Generator *generator, Runner *runner, guint64 seed,
                             guint64 budget, Script **fatal) {
    PlainExecutor *executor = arena_alloc(arena, PlainExecutor, 1);
    *executor = (PlainExecutor){arena, runner, fatal};
    *fatal = NULL;
    Search *search = search_new(arena, generator, runner, seed, execute_plainly, executor);
    search_run(search, budget);
    return search;
}
