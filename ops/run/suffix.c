/* Most differences show in one call. The rest are reached by repeating a call (draining a queue,
 * filling a cache until it evicts), or by a short mixed script. */
#include "ops/run/suffix.h"

#include "ops/lang/fold.h"

enum { REPEATS_MAX = 70000, WORK_MAX = 2000000 };

typedef struct {
    const Walk *walk;
    Hints hints;
    Script *script; /* the calls that led to the states being looked at */
    size_t work;
} Seeker;

typedef struct {
    State *one, *other;
} Twins;

typedef enum { SAME, DIFFERENT, REFUSED } Outcome;

static Twins twins_copy(const Twins *twins) {
    return (Twins){state_copy(twins->one), state_copy(twins->other)};
}

static void twins_clear(Twins *twins) {
    state_free(twins->one);
    state_free(twins->other);
}
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(Twins, twins_clear)

static size_t entry_count(const State *state) {
    size_t count = 0;
    for (size_t slot = 0; slot < state->description->variables->len; slot++)
        count += state->stores[slot].n_entries;
    return count;
}

static bool exhausted(const Seeker *seeker) {
    return seeker->work > WORK_MAX || walk_expired(seeker->walk);
}

/* Makes the call in both states, and adds it to the script unless it is refused. */
static Outcome step(Seeker *seeker, const Twins *twins, Call call) {
    Call twin = call;
    const Step first = interpret_call(twins->one, &call);
    const Step second = interpret_call(twins->other, &twin);
    seeker->work++;
    if ((first == STEP_FORBIDDEN && second == STEP_FORBIDDEN) ||
        (seeker->walk->in_range && (first == STEP_OVERFLOW || second == STEP_OVERFLOW)))
        return REFUSED;
    script_append(seeker->script, &call);
    return first != STEP_FORBIDDEN && second != STEP_FORBIDDEN && call_same_results(&call, &twin)
               ? SAME
               : DIFFERENT;
}

static void start_moves(const Seeker *seeker, const Twins *twins, const Operation *op,
                        CandidateCalls *calls) {
    Hints hints = {.count = 0};
    if (op->n_args) {
        hints_add_difference(&hints, seeker->walk, twins->one, twins->other);
        for (size_t i = 0; i < seeker->hints.count; i++)
            hints_add(&hints, seeker->hints.items[i].kind, seeker->hints.items[i].value);
    }
    candidate_calls_start(calls, seeker->walk, op, &hints);
}

/* What to do after a call that showed nothing; `limit` bounds it. True if it found a difference. */
typedef bool Sequel(Seeker *seeker, const Twins *twins, const Call *call, size_t limit);

static bool try_move(Seeker *seeker, const Twins *twins, const Call *call, Sequel *sequel,
                     size_t limit) {
    if (!call->op->mutates)
        return step(seeker, twins, *call) == DIFFERENT;
    g_auto(Twins) after = twins_copy(twins);
    seeker->work += 4 + entry_count(after.one) / 8;
    const Outcome outcome = step(seeker, &after, *call);
    return outcome == DIFFERENT ||
           (outcome == SAME && sequel && !state_equal(after.one, after.other) &&
            sequel(seeker, &after, call, limit));
}

/* Tries each call of the operations that do, or do not, change the state. */
static bool try_each(Seeker *seeker, const Twins *twins, bool mutators, Sequel *sequel,
                     size_t limit) {
    const Description *description = seeker->walk->description;
    const size_t length = script_length(seeker->script);
    for (guint i = 0; i < description->operations->len; i++) {
        const Operation *op = description_op(description, i);
        if (op->mutates != mutators)
            continue;
        CandidateCalls calls;
        start_moves(seeker, twins, op, &calls);
        for (Call call; !exhausted(seeker) && candidate_calls_next(&calls, &call);) {
            if (try_move(seeker, twins, &call, sequel, limit))
                return true;
            script_truncate(seeker->script, length);
        }
    }
    return false;
}

static bool try_one_call(Seeker *seeker, const Twins *twins) {
    return try_each(seeker, twins, false, NULL, 0) || try_each(seeker, twins, true, NULL, 0);
}

static bool branch(Seeker *seeker, const Twins *twins, G_GNUC_UNUSED const Call *call,
                   size_t limit) {
    return limit == 1 ? try_one_call(seeker, twins)
                      : try_each(seeker, twins, true, branch, limit - 1);
}

/* Repeats the call, with its first argument counting up if `stride` is 1. */
static bool repeat(Seeker *seeker, const Twins *twins, Call call, size_t limit, int stride,
                   bool probe) {
    for (size_t i = 0; i < limit && !exhausted(seeker); i++) {
        if (probe && try_one_call(seeker, twins))
            return true;
        if (stride && !type_admits(call.op->fields[0].type, call.values[0] += stride))
            return false;
        const Outcome outcome = step(seeker, twins, call);
        if (outcome != SAME)
            return outcome == DIFFERENT;
    }
    return false;
}

static bool drain(Seeker *seeker, const Twins *twins, const Call *call, size_t limit) {
    return call->op->n_args == 0 && repeat(seeker, twins, *call, limit, 0, false);
}

static bool pump(Seeker *seeker, const Twins *twins, const Call *call, size_t limit) {
    const size_t length = script_length(seeker->script);
    g_auto(Twins) spare = twins_copy(twins);
    if (call->op->n_args && repeat(seeker, &spare, *call, limit, 1, true))
        return true;
    script_truncate(seeker->script, length);
    return repeat(seeker, twins, *call, limit, 0, true);
}

/* The most repeats that could matter: to empty the state, or to get to one of the model's numbers.
 */
static size_t horizon(const Walk *walk, const State *state) {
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
    g_auto(Twins) twins = {state_copy(one), state_copy(other)};
    Seeker seeker = {walk, *hints, script, 0};
    const size_t far = horizon(walk, one);
    const struct {
        Sequel *sequel;
        size_t limit, work;
    } plans[] = {{drain, far, WORK_MAX},
                 {branch, 1, WORK_MAX / 20},
                 {pump, far, far < 100 ? WORK_MAX / 20 : WORK_MAX},
                 {branch, 2, WORK_MAX / 20}};
    bool found = try_one_call(&seeker, &twins);
    for (size_t i = 0; !found && i < G_N_ELEMENTS(plans); i++) {
        seeker.work = WORK_MAX - plans[i].work;
        found = try_each(&seeker, &twins, true, plans[i].sequel, plans[i].limit);
    }
    return found ? g_steal_pointer(&script) : NULL;
}
