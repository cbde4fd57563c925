/* Hill climbing on a distance between states, with a short breadth-first search wherever no single
 * call comes nearer. A state of n elements takes about n steps, however large n is. */
#include "ops/run/reach.h"

enum {
    STEPS_MAX = 70000,       /* enough to fill what a 16-bit count can hold */
    DETOUR_WORK_MAX = 20000, /* calls tried in one breadth-first search: a few milliseconds */
};

/* Collections count first: filling one may well move a running sum away from its target. */
typedef struct {
    Number collections, scalars;
} Distance;

typedef struct {
    const Walk *walk;
    const State *target;
    State *state, *trial;
    Distance distance;
    Script *script;
} Climb;

static bool nearer(Distance one, Distance other) {
    return one.collections != other.collections ? one.collections < other.collections
                                                : one.scalars < other.scalars;
}

/* A missing element costs more than a wrong one, which an assignment may yet mend. */
static Number seq_distance(const Store *x, const Store *y) {
    const size_t common = MIN(x->n_entries, y->n_entries);
    Number from_front = 0, from_back = 0;
    for (size_t i = 0; i < common; i++) {
        from_front += x->entries[i].value != y->entries[i].value;
        from_back +=
            x->entries[x->n_entries - 1 - i].value != y->entries[y->n_entries - 1 - i].value;
    }
    return 2 * ABS(x->scalar - y->scalar) + MIN(from_front, from_back);
}

static Number keyed_distance(const Store *x, const Store *y, bool counted) {
    Number shared = 0, wrong = 0;
    for (size_t i = 0, j = 0; i < x->n_entries && j < y->n_entries;) {
        const Entry *one = &x->entries[i], *other = &y->entries[j];
        if (one->key == other->key) {
            shared += counted ? MIN(one->value, other->value) : 1;
            wrong += !counted && one->value != other->value;
        }
        i += one->key <= other->key;
        j += one->key >= other->key;
    }
    return 2 * (x->scalar + y->scalar - 2 * shared) + wrong;
}

static Distance distance_between(const State *state, const State *target) {
    const Number far = (Number)1 << 100;
    Distance distance = {0, 0};
    for (size_t slot = 0; slot < state->description->variables->len; slot++) {
        const Variable *variable = description_variable(state->description, slot);
        const Store *x = &state->stores[slot], *y = &target->stores[slot];
        if (!variable->observed)
            continue;
        if (variable_is_indexed(variable)) {
            distance.collections += seq_distance(x, y);
        } else if (variable->shape != SHAPE_SCALAR) {
            distance.collections += keyed_distance(x, y, variable_counts_copies(variable));
        } else {
            const Number gap = CLAMP(x->scalar, -far, far) - CLAMP(y->scalar, -far, far);
            distance.scalars += ABS(gap);
        }
    }
    return distance;
}

/* Leaves the state after `call` in climb->trial. */
static bool try_call(const Climb *climb, const State *from, Call *call, Distance *distance) {
    state_assign(climb->trial, from);
    if (!walk_step(climb->walk, climb->trial, call))
        return false;
    *distance = distance_between(climb->trial, climb->target);
    return true;
}

static void take(Climb *climb, Call *call) {
    walk_step(climb->walk, climb->state, call);
    script_append(climb->script, call);
}

/* Improves *best with the calls of `op`; true as soon as one gains a whole element. */
static bool try_operation(const Climb *climb, const Operation *op, const Hints *hints, Call *best,
                          Distance *least) {
    if (!op->mutates)
        return false;
    CandidateCalls calls;
    candidate_calls_start(&calls, climb->walk, op, hints);
    Distance distance;
    for (Call call; candidate_calls_next(&calls, &call);) {
        if (!try_call(climb, climb->state, &call, &distance) || !nearer(distance, *least))
            continue;
        *best = call;
        *least = distance;
        if (distance.collections + 2 <= climb->distance.collections)
            return true;
    }
    return false;
}

static bool climb_one_step(Climb *climb, size_t *last_useful) {
    const size_t count = climb->walk->description->operations->len;
    Hints hints = {.count = 0};
    hints_add_difference(&hints, climb->walk, climb->state, climb->target);
    Call best = {.op = NULL};
    Distance least = climb->distance;
    for (size_t i = 0; i < count; i++)
        if (try_operation(climb,
                          description_op(climb->walk->description, (*last_useful + i) % count),
                          &hints, &best, &least))
            break;
    if (!best.op)
        return false;
    take(climb, &best);
    climb->distance = least;
    *last_useful = best.op->index;
    return true;
}

typedef struct Detour Detour;
struct Detour {
    const Detour *before;
    Call call;
    State *state;
};

static void take_detour(Climb *climb, const Detour *detour) {
    if (!detour->before)
        return;
    take_detour(climb, detour->before);
    Call call = detour->call;
    take(climb, &call);
}

static size_t state_weight(const State *state) {
    size_t weight = 1;
    for (size_t slot = 0; slot < state->description->variables->len; slot++)
        weight += state->stores[slot].n_entries / 16;
    return weight;
}

typedef struct {
    Arena *arena;
    GPtrArray *queue;
    GHashTable *seen;
    size_t work;
} Frontier;

static bool expand(Climb *climb, Frontier *frontier, const Detour *from, const Operation *op) {
    if (!op->mutates)
        return false;
    Hints hints = {.count = 0};
    hints_add_difference(&hints, climb->walk, from->state, climb->target);
    CandidateCalls calls;
    candidate_calls_start(&calls, climb->walk, op, &hints);
    Distance distance;
    for (Call call; candidate_calls_next(&calls, &call);) {
        frontier->work += state_weight(from->state);
        if (!try_call(climb, from->state, &call, &distance) ||
            g_hash_table_contains(frontier->seen, climb->trial))
            continue;
        Detour *next = arena_alloc(frontier->arena, Detour, 1);
        *next = (Detour){from, call, state_copy(climb->trial)};
        g_hash_table_add(frontier->seen, next->state);
        g_ptr_array_add(frontier->queue, next);
        if (nearer(distance, climb->distance)) {
            take_detour(climb, next);
            climb->distance = distance;
            return true;
        }
    }
    return false;
}

static gboolean same_state(const void *one, const void *other) {
    return state_equal(one, other);
}

static bool climb_by_detour(Climb *climb) {
    const Description *description = climb->walk->description;
    g_autoptr(Arena) arena = arena_new();
    g_autoptr(GHashTable) seen =
        g_hash_table_new_full((GHashFunc)state_hash, same_state, (GDestroyNotify)state_free, NULL);
    Frontier frontier = {arena, arena_list(arena), seen, 0};
    Detour start = {.state = state_copy(climb->state)};
    g_hash_table_add(seen, start.state);
    g_ptr_array_add(frontier.queue, &start);
    for (guint at = 0; at < frontier.queue->len && frontier.work < DETOUR_WORK_MAX; at++)
        for (guint i = 0; i < description->operations->len; i++)
            if (expand(climb, &frontier, g_ptr_array_index(frontier.queue, at),
                       description_op(description, i)))
                return true;
    return false;
}

Script *reach_state(const Walk *walk, const State *target, State *reached) {
    enum { DETOURS_MAX = 3000 };
    g_autoptr(State) trial = state_copy(reached);
    Climb climb = {walk, target, reached, trial, distance_between(reached, target), script_new()};
    size_t last_useful = 0, detours = 0;
    while (nearer((Distance){0, 0}, climb.distance) && script_length(climb.script) < STEPS_MAX &&
           !walk_expired(walk))
        if (!climb_one_step(&climb, &last_useful) &&
            (++detours > DETOURS_MAX || !climb_by_detour(&climb)))
            break;
    return climb.script;
}
