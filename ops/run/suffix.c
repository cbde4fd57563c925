/* Most differences show in one call. The rest are reached by repeating a call (draining a queue,
 * filling a cache until it evicts), or by a short mixed script. */
#include "ops/run/suffix.h"

#include "ops/lang/fold.h"

enum {
    REPEATS_MAX = 70000, /* enough to drain what a 16-bit count can hold */
    WORK_MAX = 2000000,  /* calls tried: about a fifth of a second */
};

typedef struct {
    const Walk *walk;
    Hints hints;
    Script *script; /* the calls that led to the states being looked at */
    size_t work;
} SuffixSearch;

typedef struct {
    State *one, *other;
} StatePair;

typedef enum { SAME, DIFFERENT, REFUSED } Agreement;

static StatePair state_pair_copy(const StatePair *states) {
    return (StatePair){state_copy(states->one), state_copy(states->other)};
}

static void state_pair_clear(StatePair *states) {
    state_free(states->one);
    state_free(states->other);
}
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(StatePair, state_pair_clear)

static size_t entry_count(const State *state) {
    size_t count = 0;
    for (size_t slot = 0; slot < state->description->variables->len; slot++)
        count += state->stores[slot].n_entries;
    return count;
}

static bool exhausted(const SuffixSearch *search) {
    return search->work > WORK_MAX || walk_expired(search->walk);
}

/* Makes the call in both states, and adds it to the script unless it is refused. */
static Agreement step(SuffixSearch *search, const StatePair *states, Call call) {
    Call other_call = call;
    const Step first = interpret_call(states->one, &call);
    const Step second = interpret_call(states->other, &other_call);
    search->work++;
    if ((first == STEP_FORBIDDEN && second == STEP_FORBIDDEN) || states->one->truncated ||
        states->other->truncated ||
        (search->walk->in_range && (first == STEP_OVERFLOW || second == STEP_OVERFLOW)))
        return REFUSED;
    script_append(search->script, &call);
    return first != STEP_FORBIDDEN && second != STEP_FORBIDDEN &&
                   call_same_results(&call, &other_call)
               ? SAME
               : DIFFERENT;
}

static void start_calls(const SuffixSearch *search, const StatePair *states, const Operation *op,
                        CandidateCalls *calls) {
    Hints hints = {.count = 0};
    if (op->n_args) {
        hints_add_difference(&hints, search->walk, states->one, states->other);
        for (size_t i = 0; i < search->hints.count; i++)
            hints_add(&hints, search->hints.items[i].kind, search->hints.items[i].value);
    }
    candidate_calls_start(calls, search->walk, op, &hints);
}

/* What to do after a call that showed nothing; `limit` bounds it. True if it found a difference. */
typedef bool Continuation(SuffixSearch *search, const StatePair *states, const Call *call,
                          size_t limit);

static bool try_call(SuffixSearch *search, const StatePair *states, const Call *call,
                     Continuation *continuation, size_t limit) {
    if (!call->op->mutates)
        return step(search, states, *call) == DIFFERENT;
    g_auto(StatePair) after = state_pair_copy(states);
    search->work += 4 + entry_count(after.one) / 8;
    const Agreement outcome = step(search, &after, *call);
    return outcome == DIFFERENT ||
           (outcome == SAME && continuation && !state_equal(after.one, after.other) &&
            continuation(search, &after, call, limit));
}

/* Tries each call of the operations that do, or do not, change the state. */
static bool try_each(SuffixSearch *search, const StatePair *states, bool mutators,
                     Continuation *continuation, size_t limit) {
    const Description *description = search->walk->description;
    const size_t length = script_length(search->script);
    LIST_FOR_EACH (const Operation, op, description->operations) {
        if (op->mutates != mutators)
            continue;
        CandidateCalls calls;
        start_calls(search, states, op, &calls);
        for (Call call; !exhausted(search) && candidate_calls_next(&calls, &call);) {
            if (try_call(search, states, &call, continuation, limit))
                return true;
            script_truncate(search->script, length);
        }
    }
    return false;
}

static bool try_one_call(SuffixSearch *search, const StatePair *states) {
    return try_each(search, states, false, NULL, 0) || try_each(search, states, true, NULL, 0);
}

static bool branch(SuffixSearch *search, const StatePair *states, G_GNUC_UNUSED const Call *call,
                   size_t limit) {
    return limit == 1 ? try_one_call(search, states)
                      : try_each(search, states, true, branch, limit - 1);
}

/* Repeats the call, with its first argument counting up if `stride` is 1. */
static bool repeat(SuffixSearch *search, const StatePair *states, Call call, size_t limit,
                   int stride, bool probe) {
    for (size_t i = 0; i < limit && !exhausted(search); i++) {
        if (probe && try_one_call(search, states))
            return true;
        if (stride && !type_admits(call.op->fields[0].type, call.values[0] += stride))
            return false;
        const Agreement outcome = step(search, states, call);
        if (outcome != SAME)
            return outcome == DIFFERENT;
    }
    return false;
}

static bool drain(SuffixSearch *search, const StatePair *states, const Call *call, size_t limit) {
    return call->op->n_args == 0 && repeat(search, states, *call, limit, 0, false);
}

static bool repeat_and_compare(SuffixSearch *search, const StatePair *states, const Call *call,
                               size_t limit) {
    const size_t length = script_length(search->script);
    g_auto(StatePair) spare = state_pair_copy(states);
    if (call->op->n_args && repeat(search, &spare, *call, limit, 1, true))
        return true;
    script_truncate(search->script, length);
    return repeat(search, states, *call, limit, 0, true);
}

/* The most repeats that could matter: to empty the state, or to get to one of the model's numbers.
 */
static size_t repeats_needed(const Walk *walk, const State *state) {
    Number most = 0;
    for (size_t slot = 0; slot < walk->description->variables->len; slot++) {
        const bool scalar = description_variable(walk->description, slot)->shape == SHAPE_SCALAR;
        const Kind *kind = kinds_of_part(walk->kinds, slot, scalar ? PART_VALUE : PART_SIZE);
        const Number now = CLAMP(state->stores[slot].scalar, -REPEATS_MAX, REPEATS_MAX);
        most = MAX(most, ABS(now));
        for (guint i = 0; i < kind->constants->len; i++) {
            const Number goal = fold_constant(g_ptr_array_index(kind->constants, i), NULL);
            if (ABS(goal) < REPEATS_MAX)
                most = MAX(most, ABS(goal - now));
        }
    }
    return (size_t)most + 2;
}

Script *suffix_find(const Walk *walk, const State *one, const State *other, const Hints *hints) {
    g_autoptr(Script) script = script_new();
    g_auto(StatePair) states = {state_copy(one), state_copy(other)};
    SuffixSearch search = {walk, *hints, script, 0};
    const size_t far = repeats_needed(walk, one);
    const struct {
        Continuation *continuation;
        size_t limit, work;
    } plans[] = {{drain, far, WORK_MAX},
                 {branch, 1, WORK_MAX / 20},
                 {repeat_and_compare, far, far < 100 ? WORK_MAX / 20 : WORK_MAX},
                 {branch, 2, WORK_MAX / 20}};
    bool found = try_one_call(&search, &states);
    for (size_t i = 0; !found && i < G_N_ELEMENTS(plans); i++) {
        search.work = WORK_MAX - plans[i].work;
        found = try_each(&search, &states, true, plans[i].continuation, plans[i].limit);
    }
    return found ? g_steal_pointer(&script) : NULL;
}
