#include "harness/triage/shrink.h"

#include "harness/generate/draw.h"
#include "harness/triage/loop.h"
#include "ops/lang/types/type_class.h"

enum {
    TESTS_MAX = 3000,     /* each test forks, so this many take a few seconds */
    CALLS_PER_TEST = 600, /* a script counts as one more test for each so many calls */
    SECONDS_MAX = 10,     /* for slow or hanging code, which would take long over those tests */
    COARSE_CHUNKS = 16,   /* the most into which a long script is cut while other steps may help */
    SHORT_SCRIPT = 40,    /* up to this length, steps that take quadratic time are tried too */
};

typedef struct {
    Script *best;
    ScriptTest *test;
    void *data;
    size_t tests;
    gint64 deadline; /* The longest test does not count: it may have waited out a hang. */
    gint64 longest_test;
} Shrinker;

static size_t best_length(const Shrinker *shrinker) {
    return script_length(shrinker->best);
}

static bool may_go_on(const Shrinker *shrinker) {
    return shrinker->tests < TESTS_MAX &&
           g_get_monotonic_time() < shrinker->deadline + shrinker->longest_test;
}

/* Takes `candidate`. */
static bool try_candidate(Shrinker *shrinker, Script *candidate) {
    const gint64 start = g_get_monotonic_time();
    const bool holds = may_go_on(shrinker) && shrinker->test(candidate, shrinker->data);
    const gint64 taken = g_get_monotonic_time() - start;
    shrinker->longest_test = MAX(shrinker->longest_test, taken);
    shrinker->tests += 1 + best_length(shrinker) / CALLS_PER_TEST;
    script_free(holds ? shrinker->best : candidate);
    if (holds)
        shrinker->best = candidate;
    return holds;
}

/* The best script less the calls in [from, to), and the one at `also`. */
static Script *without(const Shrinker *shrinker, size_t from, size_t to, size_t also) {
    Script *candidate = script_new();
    for (size_t i = 0; i < best_length(shrinker); i++) {
        const Call call = script_get(shrinker->best, i);
        if ((i < from || i >= to) && i != also)
            script_append(candidate, &call);
    }
    return candidate;
}

/* The last call is likely to be the one that shows it, so that is kept. */
static void drop_operation(Shrinker *shrinker, const Operation *op) {
    Script *candidate = script_new();
    for (size_t i = 0; i < best_length(shrinker); i++) {
        const Call call = script_get(shrinker->best, i);
        if (call.op != op || i + 1 == best_length(shrinker))
            script_append(candidate, &call);
    }
    if (script_length(candidate) < best_length(shrinker))
        try_candidate(shrinker, candidate);
    else
        script_free(candidate);
}

static void drop_operations(Shrinker *shrinker) {
    g_autoptr(GHashTable) tried = g_hash_table_new(NULL, NULL);
    for (size_t i = best_length(shrinker); i-- > 0;) {
        const Operation *op = i < best_length(shrinker) ? script_get(shrinker->best, i).op : NULL;
        if (op && g_hash_table_add(tried, (void *)op))
            drop_operation(shrinker, op);
    }
}

/* Numbers groups of calls from 0 in `groups`, and returns how many there are. */
typedef size_t Grouping(const Script *script, size_t *groups);

static size_t group_by_call(const Script *script, size_t *groups) {
    for (size_t i = 0; i < script_length(script); i++)
        groups[i] = i;
    return script_length(script);
}

static size_t group_by_loop(const Script *script, size_t *groups) {
    size_t count = 0;
    for (size_t i = 0; i < script_length(script); count++)
        for (size_t left = loop_length(loop_at(script, i, script_length(script))); left > 0; left--)
            groups[i++] = count;
    return count;
}

/* By the first argument: all that was done to a key that does not matter can go at once, where a
 * part of it would leave another state. A call with no argument is in no group. */
static size_t group_by_key(const Script *script, size_t *groups) {
    g_autoptr(GHashTable) numbers = g_hash_table_new(NULL, NULL);
    for (size_t i = 0; i < script_length(script); i++) {
        const CallInPlace call = script_at(script, i);
        void *key = call.op->n_args ? GSIZE_TO_POINTER((size_t)call.values[0]) : NULL;
        if (call.op->n_args && !g_hash_table_contains(numbers, key))
            g_hash_table_insert(numbers, key, GSIZE_TO_POINTER(g_hash_table_size(numbers)));
        groups[i] =
            call.op->n_args ? GPOINTER_TO_SIZE(g_hash_table_lookup(numbers, key)) : G_MAXSIZE;
    }
    return g_hash_table_size(numbers);
}

static bool try_without_groups(Shrinker *shrinker, const size_t *groups, size_t from, size_t to) {
    Script *candidate = script_new();
    for (size_t i = 0; i < best_length(shrinker); i++) {
        const Call call = script_get(shrinker->best, i);
        if (groups[i] < from || groups[i] >= to)
            script_append(candidate, &call);
    }
    return try_candidate(shrinker, candidate);
}

/* Takes out chunks of groups, halving the chunks until there would be over `chunks_max`. */
static void drop_groups(Shrinker *shrinker, Grouping *grouping, size_t chunks_max) {
    g_autofree size_t *groups = g_new(size_t, best_length(shrinker) + 1);
    size_t count = grouping(shrinker->best, groups);
    if (grouping != group_by_call && count == best_length(shrinker))
        return;
    for (size_t size = (count + 1) / 2; size > 0 && count / size <= chunks_max; size /= 2)
        for (size_t from = 0; from < count && may_go_on(shrinker);)
            if (try_without_groups(shrinker, groups, from, from + size))
                count = grouping(shrinker->best, groups);
            else
                from += size;
}

/* Takes rounds off the end of the loop at `from`, or off its start, so that it stays a loop. */
static void trim_loop(Shrinker *shrinker, size_t from, Loop loop, bool at_end) {
    for (size_t step = (loop.rounds + 1) / 2; step > 0; step = step == 1 ? 0 : (step + 1) / 2) {
        const size_t count = step * loop.period;
        const size_t first = at_end ? from + loop_length(loop) - count : from;
        if (step < loop.rounds && from + loop_length(loop) <= best_length(shrinker) &&
            try_candidate(shrinker, without(shrinker, first, first + count, first)))
            loop.rounds -= step;
    }
}

static Loop best_loop_at(const Shrinker *shrinker, size_t from) {
    return loop_at(shrinker->best, from, best_length(shrinker));
}

static void trim_loops(Shrinker *shrinker) {
    for (size_t i = 0; i < best_length(shrinker); i += loop_length(best_loop_at(shrinker, i)))
        for (int at_end = 1; at_end >= 0; at_end--)
            if (best_loop_at(shrinker, i).rounds > 1)
                trim_loop(shrinker, i, best_loop_at(shrinker, i), at_end);
}

static size_t count_pieces(const Script *script) {
    g_autofree size_t *groups = g_new(size_t, script_length(script) + 1);
    return group_by_loop(script, groups);
}

/* Numbers the keys from 1 as they turn up, or makes them all 1; the other arguments become 1, or
 * follow the key. A fill whose values do not matter then is a loop. */
static void try_regular(Shrinker *shrinker, bool keys_differ, bool others_follow) {
    g_autofree size_t *keys = g_new(size_t, best_length(shrinker) + 1);
    Script *candidate = script_copy(shrinker->best);
    group_by_key(candidate, keys);
    for (size_t i = 0; i < script_length(candidate); i++) {
        const CallInPlace call = script_at(candidate, i);
        for (size_t j = 0; j < call.op->n_args; j++) {
            const Type *type = call.op->fields[j].type;
            const bool varies = keys_differ && (j == 0 || others_follow);
            if (!type_is_choice(type))
                call.values[j] = type_draw(type, varies ? 1 + (Number)keys[i] : 1);
        }
    }
    if (count_pieces(candidate) < count_pieces(shrinker->best))
        try_candidate(shrinker, candidate);
    else
        script_free(candidate);
}

/* The steps for a long script, each of which takes few tests. */
static void shrink_coarsely(Shrinker *shrinker) {
    drop_groups(shrinker, group_by_loop, (size_t)4 * COARSE_CHUNKS);
    try_regular(shrinker, false, false);
    try_regular(shrinker, true, false);
    try_regular(shrinker, true, true);
    trim_loops(shrinker);
    drop_groups(shrinker, group_by_key, COARSE_CHUNKS);
    drop_groups(shrinker, group_by_call, COARSE_CHUNKS);
}

/* A call and the one that undoes it can often go only together. */
static void drop_pairs(Shrinker *shrinker) {
    for (size_t i = 0; i < best_length(shrinker); i++)
        for (size_t j = i + 1; j < best_length(shrinker);)
            j = try_candidate(shrinker, without(shrinker, i, i + 1, j)) ? i + 1 : j + 1;
}

/* Writes `to` for every argument that is `from`, so equal ones stay equal. Takes `candidate`. */
static bool try_replacing_in(Shrinker *shrinker, Script *candidate, Sort sort, Value from,
                             Value to) {
    bool changed = false;
    for (size_t i = 0; i < script_length(candidate); i++) {
        Call call = script_get(candidate, i);
        for (size_t j = 0; j < call.op->n_args; j++) {
            const Type *type = call.op->fields[j].type;
            if (type->sort == sort && call.values[j] == from && type_admits(type, to)) {
                call.values[j] = to;
                changed = true;
            }
        }
        script_set(candidate, i, &call);
    }
    if (!changed)
        script_free(candidate);
    return changed && try_candidate(shrinker, candidate);
}

/* If `value` is a position or a count, a call can go only if it goes down too. */
static bool drop_and_count_down(Shrinker *shrinker, Sort sort, Value value) {
    const size_t length = best_length(shrinker);
    for (size_t i = 0; sort == SORT_INT && value > 0 && value < (Value)length && i < length; i++)
        if (try_replacing_in(shrinker, without(shrinker, i, i + 1, i), sort, value, value - 1))
            return true;
    return false;
}

static bool simplify_value(Shrinker *shrinker, const Type *type, Value value) {
    g_autoptr(GArray) simpler = g_array_new(FALSE, FALSE, sizeof(Value));
    type_class(type)->shrink(value, simpler);
    for (guint i = 0; i < simpler->len; i++)
        if (try_replacing_in(shrinker, script_copy(shrinker->best), type->sort, value,
                             g_array_index(simpler, Value, i)))
            return true;
    return drop_and_count_down(shrinker, type->sort, value);
}

static bool simplify_values(Shrinker *shrinker) {
    bool changed = false;
    for (size_t i = 0; i < best_length(shrinker); i++)
        for (size_t j = 0; i < best_length(shrinker) && j < FIELDS_MAX; j++) {
            const Call call = script_get(shrinker->best, i);
            if (j < call.op->n_args)
                changed |= simplify_value(shrinker, call.op->fields[j].type, call.values[j]);
        }
    return changed;
}

Script *script_shrink(const Script *script, ScriptTest *test, void *data) {
    Shrinker shrinker = {script_copy(script), test, data,
                         .deadline = g_get_monotonic_time() + SECONDS_MAX * G_TIME_SPAN_SECOND};
    for (bool changed = true; changed && may_go_on(&shrinker);) {
        const size_t length = best_length(&shrinker);
        drop_operations(&shrinker);
        if (best_length(&shrinker) > SHORT_SCRIPT)
            shrink_coarsely(&shrinker);
        if (best_length(&shrinker) == length || length <= SHORT_SCRIPT) {
            drop_groups(&shrinker, group_by_key, G_MAXSIZE);
            drop_groups(&shrinker, group_by_call, G_MAXSIZE);
        }
        changed = best_length(&shrinker) < length;
        if (!changed && length <= SHORT_SCRIPT) {
            drop_pairs(&shrinker);
            changed = best_length(&shrinker) < length || simplify_values(&shrinker);
        }
    }
    return shrinker.best;
}
