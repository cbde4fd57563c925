#include "harness/explore/purity.h"

#include "harness/explore/setups.h"
#include "harness/explore/state_compare.h"

enum {
    BUDGET = 120000,  /* calls for one operation, on random states */
    THOROUGH = 40000, /* and for all probes on one filled state */
    AT_ONCE = 16,
    SHORT_FILL = 3,
    PAIRS_IN_FULL = 100,
    THRIFT_MAX = 2,
};

typedef struct {
    const CodeProfile *profile;
    StateComparer *comparer;
    GRand *random;
    GPtrArray *comparisons; /* of StateComparison *, AT_ONCE of them */
} PurityTest;

/* The oldest element of a fill, which a cache would push out next. */
static bool changes_fill(const PurityTest *test, const Operation *op, const Filler *filler,
                         size_t length) {
    const Generator *generator = test->profile->generator;
    StateComparison *comparison = test->comparisons->pdata[0];
    script_truncate(comparison->setup, 0);
    filler_append(generator, &(Filler){op, 0, false}, filler_start(generator, filler), 1,
                  comparison->setup);
    if (script_length(comparison->setup) == 0)
        return false;
    comparison->a = comparison->b = script_get(comparison->setup, 0);
    script_truncate(comparison->setup, 0);
    filler_fill(generator, filler, length, comparison->setup);
    state_compare_thoroughly(test->comparer, comparison,
                             length == SHORT_FILL ? G_MAXSIZE
                                                  : (size_t)THOROUGH * test->profile->effort);
    return comparison->differ;
}

static bool changes_any_fill(const PurityTest *test, const Operation *op) {
    size_t tried = 0; /* Several fillers often meet the same capacity. */
    ARRAY_FOR_EACH (const Capacity, capacity, test->profile->capacities) {
        if (capacity->length != tried &&
            (changes_fill(test, op, &capacity->filler, SHORT_FILL) ||
             changes_fill(test, op, &capacity->filler, capacity->length)))
            return true;
        tried = capacity->length;
    }
    return false;
}

static bool changes_random_states(const PurityTest *test, const Operation *op) {
    g_autoptr(GPtrArray) drawn = g_ptr_array_new();
    LIST_FOR_EACH (StateComparison, comparison, test->comparisons) {
        const PoolStyle style = (PoolStyle)draw_below(test->random, (size_t)2 * POOL_STYLES);
        const ValuePool pool = value_pool_new(test->profile->generator, test->random,
                                              style < POOL_STYLES ? style : POOL_SMALL);
        if (!value_pool_call(&pool, op, &comparison->a))
            continue;
        comparison->b = comparison->a;
        script_truncate(comparison->setup, 0);
        setups_draw(test->profile, test->random, &comparison->a, &comparison->b, comparison->setup);
        g_ptr_array_add(drawn, comparison);
    }
    state_compare_all(test->comparer, drawn);
    LIST_FOR_EACH (const StateComparison, comparison, drawn)
        if (comparison->differ)
            return true;
    return drawn->len == 0;
}

static bool is_pure(const PurityTest *test, const Operation *op) {
    const CodeProfile *profile = test->profile;
    if (!profile->generator->ops[op->index].only_reads || changes_any_fill(test, op))
        return false;
    const Budget budget =
        batch_budget(profile->batches, BUDGET * profile->scale /
                                           code_profile_thrift(profile, PAIRS_IN_FULL, THRIFT_MAX));
    while (batch_affords(profile->batches, &budget))
        if (changes_random_states(test, op))
            return false;
    return profile->batches->spent >= budget.until;
}

void purity_find(CodeProfile *profile) {
    g_autoptr(Arena) arena = arena_new();
    const PurityTest test = {profile, state_compare_new(arena, profile), draw_random_new(arena, 0),
                             arena_list(arena)};
    StateComparison *comparisons = arena_alloc(arena, StateComparison, AT_ONCE);
    for (size_t i = 0; i < AT_ONCE; i++) {
        comparisons[i] = (StateComparison){arena_script(arena), .states = COMPARE_EFFECT};
        g_ptr_array_add(test.comparisons, &comparisons[i]);
    }
    LIST_FOR_EACH (const Operation, op, profile->description->operations)
        profile->ops[op->index].pure = is_pure(&test, op);
}
