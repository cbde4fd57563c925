#include "gen_spex/spaces/tested/exploration.h"

#include "gen_spex/infer/learn.h"
#include "gen_spex/spaces/tested/bounds.h"
#include "gen_spex/spaces/tested/domain.h"
#include "gen_spex/spaces/tested/refute.h"
#include "gen_spex/spaces/tested/tested_space.h"
#include "harness/explore/capacity.h"
#include "harness/explore/graph.h"
#include "harness/explore/kind_inference.h"
#include "harness/explore/sample.h"
#include "ops/toolchain/integers.h"

enum {
    REFUTATIONS_TOLERATED = 2, /* after these, predicates are probably being fitted to samples */
    REFUTATIONS_MAX = 24,      /* after these, the pair is given up */
};

struct Exploration {
    Arena *arena;
    const Description *description;
    ExploreOptions options;
    BatchRunner *batches;
    CodeProfile *profile; /* NULL until the code has been explored */
    StateGraph *graph;
    bool hurried;
    size_t executions;
    size_t refutations; /* of the latest pair */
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
    *exploration = (Exploration){arena, description, *options,
                                 .batches = batch_new(arena, description, options->folder)};
    return exploration;
}

static void explore(Exploration *self) {
    g_autoptr(GArray) integers =
        description_integers(self->description, self->options.preprocessor, true);
    self->batches->disturbed = false;
    batch_start_clock(self->batches, self->options.timeout);
    self->profile = code_profile_new(self->arena, self->batches, integers, self->options.effort);
    kind_inference_run(self->profile);
    capacities_find(self->profile);
    state_compare_calibrate(self->profile);
    self->graph = graph_explore(self->profile);
    self->hurried = self->batches->hurried;
}

static TestedSpace *open_space(const Exploration *self, Arena *arena, Observations *observed) {
    TestedSpace *space = tested_space_new(arena, observed, self->options.seed);
    space->was_refuted = self->refutations >= REFUTATIONS_TOLERATED;
    space->space.deadline = self->batches->deadline;
    return space;
}

static void limit(Pair *pair, const char *reason) {
    pair->precision = PRECISION_PARTIAL;
    pair_note(pair, "%s", reason);
}

static void label(const Exploration *self, TestedSpace *space, const Formula *condition,
                  Pair *pair) {
    pair->domain = tested_domain(space, condition);
    g_ptr_array_set_size(pair->asked, 0);
    if (space->n_rows == 0) { /* The learner claims that there is none, which is not known. */
        g_ptr_array_set_size(pair->notes, 0);
        pair_note(pair, "no state was found that allows the two calls one after the other");
    }
    if (pair->precision == PRECISION_EXACT && tested_space_rejects_any(space, condition))
        limit(pair, "some calls were only seen to commute, but lie beyond what could be explored");
    if (self->hurried || self->batches->hurried) {
        pair->timed_out = true;
        limit(pair,
              "the code is so slow that exploring was cut short; a longer --timeout tests more");
    }
}

/* Learns from the observations. NULL if the answer did not stand, and then there are more. */
static Pair *learn_once(const Exploration *self, Observations *observed) {
    g_autoptr(Arena) arena = arena_new();
    g_autoptr(Pair) pair = pair_new(observed->a->index, observed->b->index);
    TestedSpace *space = open_space(self, arena, observed);
    g_autoptr(Formula) condition = learn_pair(&space->space, pair, NULL);
    if (!condition || space->revised || !tested_space_upholds(space, pair->condition, condition))
        return NULL;
    label(self, space, condition, pair);
    return g_steal_pointer(&pair);
}

static void collect_observations(const Exploration *self, Observations *observed) {
    g_autoptr(Arena) arena = arena_new();
    graph_survey(self->graph, observed);
    sample_executions(observed, observed->random, NULL);
    refute_widen(open_space(self, arena, observed));
}

static Pair *settle(Exploration *self, Observations *observed) {
    batch_start_clock(self->batches, self->options.timeout);
    collect_observations(self, observed);
    Pair *pair = NULL;
    bool late = false;
    for (self->refutations = 0;
         !pair && !late && self->refutations < REFUTATIONS_MAX && batch_works(self->batches);
         self->refutations += !pair) {
        pair = learn_once(self, observed);
        late = batch_is_late(self->batches);
    }
    if (!pair) {
        pair = pair_new(observed->a->index, observed->b->index);
        pair->timed_out = late;
        limit(pair, late ? "time ran out; a longer --timeout may say more"
                         : "every condition that was learned failed on further scripts");
    }
    pair->evidence = EVIDENCE_TESTED;
    return pair;
}

/* Starts again if scripts turn out to disturb each other, which can happen only once. */
static Pair *work_on(Exploration *self, Arena *arena, View view, size_t a, size_t b,
                     Observations **observed, GError **error) {
    if (!exploration_check(self->description, error))
        return NULL;
    while (!self->batches->error) {
        if (!self->profile || self->batches->disturbed)
            explore(self);
        *observed =
            observations_new(arena, self->profile, view, description_op(self->description, a),
                             description_op(self->description, b));
        g_autoptr(Pair) pair = settle(self, *observed);
        if (batch_works(self->batches)) {
            self->executions += (*observed)->executions;
            return g_steal_pointer(&pair);
        }
    }
    g_propagate_error(error, g_error_copy(self->batches->error));
    return NULL;
}

Pair *exploration_pair(Exploration *exploration, View view, size_t a, size_t b, GError **error) {
    g_autoptr(Arena) arena = arena_new();
    Observations *observed = NULL;
    return work_on(exploration, arena, view, a, b, &observed, error);
}

Space *exploration_space(Exploration *exploration, Arena *arena, View view, size_t a, size_t b,
                         GError **error) {
    Observations *observed = NULL;
    g_autoptr(Pair) pair = work_on(exploration, arena, view, a, b, &observed, error);
    if (!pair)
        return NULL;
    batch_start_clock(exploration->batches, exploration->options.timeout);
    TestedSpace *space = open_space(exploration, arena, observed);
    space->refutes_adopted = true;
    if (!pair->domain) /* No condition stood, and none is to be learned again. */
        space->space.deadline = g_get_monotonic_time();
    return &space->space;
}

GPtrArray *exploration_bounds(const Exploration *exploration) {
    return exploration->profile ? bounds_of(exploration->profile, graph_extent(exploration->graph),
                                            exploration->executions)
                                : arena_list(exploration->arena);
}

const Script *exploration_failure(const Exploration *exploration) {
    return exploration->batches->failure;
}
