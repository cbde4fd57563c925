#include "gen_spex/spaces/tested/exploration.h"

#include "gen_spex/spaces/tested/attempts.h"
#include "gen_spex/spaces/tested/bounds.h"
#include "harness/explore/capacity.h"
#include "harness/explore/faults.h"
#include "harness/explore/guided.h"
#include "harness/explore/kind_inference.h"
#include "harness/explore/later_calls.h"
#include "harness/explore/purity.h"
#include "harness/explore/sums.h"
#include "ops/toolchain/integers.h"

struct Exploration {
    Arena *arena;
    const Description *description;
    ExploreOptions options;
    BatchRunner *batches;
    const GArray *integers; /* of the C; NULL until the code is explored */
    const char *traced_folder;
    Explored explored;
    const Coverage *coverage;
    bool is_explored;        /* `explored` is up to date, though it has no graph if time ran out */
    const char **faults;     /* for each operation, why it was set aside; or NULL */
    GPtrArray *slow_to_fail; /* of Operation *: set aside, and not yet known to be worth trying */
    GError *finding;
    Script *failure;
    bool goes_on, changed_midway;
    const char *last_failure;
    size_t executions;
};

bool exploration_check(const Description *description, GError **error) {
    LIST_FOR_EACH (const Operation, op, description->operations)
        if (op->requirement && expr_contains(op->requirement, EXPR_STATE) && !op->guard.text)
            return fail_at(error, snippet_place(&op->requires_text, 0),
                           "the `requires` of `%s` mentions the state, and with no model there is "
                           "none; add a `guard`, a C expression over `self` and the arguments that "
                           "is true when the call is allowed",
                           op->name);
    return true;
}

Exploration *exploration_new(Arena *arena, const Description *description,
                             const ExploreOptions *options) {
    Exploration *exploration = arena_alloc(arena, Exploration, 1);
    *exploration =
        (Exploration){arena,
                      description,
                      *options,
                      batch_new(arena, description, options->folder),
                      .explored = {.set_aside = arena_list(arena),
                                   .untried = arena_list(arena),
                                   .seed = options->seed},
                      .slow_to_fail = arena_list(arena),
                      .faults = arena_alloc(arena, const char *, description->operations->len)};
    return exploration;
}

void exploration_go_on(Exploration *exploration, const char *last_failure) {
    exploration->goes_on = true;
    exploration->last_failure = last_failure;
}

static void try_last_failure(Exploration *self) {
    g_autoptr(Script) calls =
        self->last_failure ? script_decode(self->description, self->last_failure) : NULL;
    batch_clear(self->batches);
    Script *script = batch_add(self->batches);
    for (size_t at = 0; calls && at < script_length(calls); at++) {
        const Call call = script_get(calls, at);
        if (batch_allows(self->batches, &call))
            script_append(script, &call);
    }
    batch_run(self->batches);
}

static void explore(Exploration *self) {
    static void (*const stages[])(CodeProfile *) = {kind_inference_run,      sums_examine,
                                                    guided_search,           capacities_find,
                                                    state_compare_calibrate, purity_find};
    BatchRunner *batches = self->batches;
    Explored *explored = &self->explored;
    if (!self->integers) {
        self->traced_folder = guided_build(self->arena, self->description,
                                           self->options.preprocessor, self->options.folder);
        self->integers = arena_own(
            self->arena, description_integers(self->description, self->options.preprocessor, true),
            (GDestroyNotify)g_array_unref);
    }
    batches->disturbed = false;
    batch_start_clock(batches, self->options.timeout);
    try_last_failure(self);
    CodeProfile *profile =
        code_profile_new(self->arena, batches, self->integers, self->options.effort);
    g_autoptr(Runner) traced =
        self->traced_folder ? runner_new(self->description, self->traced_folder) : NULL;
    profile->traced = traced;
    profile->movers = self->options.movers;
    for (size_t i = 0; i < G_N_ELEMENTS(stages) && batch_works(batches); i++)
        stages[i](profile);
    self->coverage = batch_works(batches) ? guided_coverage(profile) : NULL;
    profile->traced = NULL;
    explored->profile = profile;
    explored->layout = arena_list(self->arena);
    LIST_FOR_EACH (Operation, op, self->description->layout)
        if (batch_works(batches) && later_calls_usable(profile, op))
            g_ptr_array_add(explored->layout, op);
    while (self->slow_to_fail->len && batch_works(batches)) {
        Operation *op = g_ptr_array_steal_index(self->slow_to_fail, 0);
        g_ptr_array_add(later_calls_usable(profile, op) ? explored->set_aside : explored->untried,
                        op);
    }
    explored->graph = batch_works(batches) ? graph_explore(profile) : NULL;
    explored->hurried = batches->hurried || batches->expired;
    self->is_explored = !batches->error && !batches->disturbed;
}

/* Whether exploring can go on after the runner's finding, without the operation that is at fault.
 */
static bool set_aside(Exploration *self) {
    BatchRunner *batches = self->batches;
    const Fault fault = fault_of_finding(batches);
    if (!fault.op || self->faults[fault.op->index] || !(fault.is_misuse || self->goes_on))
        return false;
    g_autoptr(GString) call = g_string_new(NULL);
    call_print(call, &fault.call);
    self->faults[fault.op->index] =
        fault.is_misuse
            ? arena_printf(self->arena,
                           "`%s` was set aside: the code %s once spex had tried %s, which is "
                           "probably not allowed; a `requires` would say so",
                           fault.op->name, fault.what, call->str)
            : arena_printf(self->arena, "`%s` was set aside, because the code %s", fault.op->name,
                           fault.what);
    if (!fault.is_misuse && !self->finding) {
        self->finding =
            arena_own(self->arena, g_error_copy(batches->error), (GDestroyNotify)g_error_free);
        self->failure =
            arena_own(self->arena, script_copy(batches->failure), (GDestroyNotify)script_free);
    }
    g_ptr_array_add(fault.is_slow ? self->slow_to_fail : self->explored.set_aside,
                    (Operation *)fault.op);
    batch_forbid(batches, fault.op);
    return true;
}

/* Starts again whenever an operation is set aside, or scripts turn out to disturb each other.
 * *attempts is left NULL if the pair could not be worked on. */
static Pair *work_on(Exploration *self, Arena *arena, View view, size_t a, size_t b,
                     PairAttempts **attempts, GError **error) {
    BatchRunner *batches = self->batches;
    if (!exploration_check(self->description, error))
        return NULL;
    while (!batches->error || set_aside(self)) {
        if (!self->is_explored) {
            explore(self);
            continue;
        }
        if (self->faults[a] || self->faults[b] || !self->explored.graph) {
            Pair *pair = pair_new(a, b);
            pair->timed_out = !self->explored.graph;
            attempts_give_up(pair, "time ran out while the code was explored; a longer --timeout "
                                   "may say more");
            exploration_revise(self, pair);
            return pair;
        }
        PairAttempts *made =
            attempts_new(arena, &self->explored, view, description_op(self->description, a),
                         description_op(self->description, b));
        batch_start_clock(batches, self->options.timeout);
        g_autoptr(Pair) pair = attempts_run(made);
        if (!batches->error && !batches->disturbed) {
            self->executions += made->observed->executions;
            *attempts = made;
            return g_steal_pointer(&pair);
        }
        self->is_explored = false;
        self->changed_midway = true;
    }
    g_propagate_error(error, g_error_copy(batches->error));
    return NULL;
}

Pair *exploration_pair(Exploration *exploration, View view, size_t a, size_t b, GError **error) {
    g_autoptr(Arena) arena = arena_new();
    return work_on(exploration, arena, view, a, b, &(PairAttempts *){NULL}, error);
}

Space *exploration_space(Exploration *exploration, Arena *arena, View view, size_t a, size_t b,
                         GError **error) {
    PairAttempts *attempts = NULL;
    g_autoptr(Pair) pair = work_on(exploration, arena, view, a, b, &attempts, error);
    if (pair && !attempts)
        fail_at(error, (Place){0}, "%s", (const char *)pair->notes->pdata[0]);
    if (!pair || !attempts)
        return NULL;
    batch_start_clock(exploration->batches, exploration->options.timeout);
    exploration->batches->limit = 0; /* What has been found must still be shown. */
    TestedSpace *space = attempts_space(attempts, arena);
    space->refutes_adopted = true;
    if (!pair->domain) /* No condition stood, and none is to be learned again. */
        space->space.deadline = g_get_monotonic_time();
    return &space->space;
}

void exploration_revise(const Exploration *exploration, Pair *pair) {
    const char *const *faults = exploration->faults;
    if (faults[pair->a] || faults[pair->b])
        attempts_give_up(pair, faults[pair->a] ? faults[pair->a] : faults[pair->b]);
}

bool exploration_changed_midway(const Exploration *exploration) {
    return exploration->changed_midway;
}

size_t exploration_executions(const Exploration *exploration) {
    return exploration->executions;
}

char *exploration_executions_text(size_t executions, unsigned effort) {
    return g_strdup_printf(
        "%zu executions were tested, at effort %u; `--audit N` tests about N times as many",
        executions, effort);
}

GPtrArray *exploration_bounds(const Exploration *exploration) {
    Arena *arena = exploration->arena;
    const Explored *explored = &exploration->explored;
    GPtrArray *bounds = arena_list(arena);
    char *count = exploration_executions_text(exploration->executions, exploration->options.effort);
    g_ptr_array_add(bounds, arena_own(arena, count, g_free));
    if (explored->graph)
        bounds_add(explored->profile, graph_extent(explored->graph), bounds);
    const Coverage *coverage = exploration->coverage;
    const char *notes[] = {coverage ? coverage_unrun_note(arena, coverage) : NULL,
                           coverage ? coverage_unseen_note(arena, coverage) : NULL};
    for (size_t i = 0; i < G_N_ELEMENTS(notes); i++)
        if (notes[i])
            g_ptr_array_add(bounds, (char *)notes[i]);
    LIST_FOR_EACH (const Operation, op, exploration->description->operations)
        if (exploration->faults[op->index])
            g_ptr_array_add(bounds, arena_printf(arena,
                                                 "`%s` was set aside, so no condition covers a "
                                                 "state that only it can build",
                                                 op->name));
    return bounds;
}

const Coverage *exploration_coverage(const Exploration *exploration) {
    return exploration->coverage;
}

const GError *exploration_finding(const Exploration *exploration) {
    return exploration->finding;
}

const Script *exploration_failure(const Exploration *exploration) {
    return exploration->batches->failure ? exploration->batches->failure : exploration->failure;
}
