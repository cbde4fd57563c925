#include "harness/triage/shrink.h"

#include "ops/lang/types/type_class.h"

enum {
    TESTS_MAX = 3000,     /* each test forks, so this many take a few seconds */
    CALLS_PER_TEST = 200, /* a script counts as one more test for each so many calls */
    SECONDS_MAX = 10,     /* for slow or hanging code, which would take long over those tests */
    SHORT_SCRIPT = 40,    /* up to this length, steps that take quadratic time are tried too */
};

typedef struct {
    Script *best;
    ScriptTest *test;
    void *data;
    size_t tests;
    gint64 deadline;
} Shrinker;

static size_t best_length(const Shrinker *shrinker) {
    return script_length(shrinker->best);
}

static bool may_go_on(const Shrinker *shrinker) {
    return shrinker->tests < TESTS_MAX && g_get_monotonic_time() < shrinker->deadline;
}

/* Takes `candidate`. */
static bool try_candidate(Shrinker *shrinker, Script *candidate) {
    const bool holds = may_go_on(shrinker) && shrinker->test(candidate, shrinker->data);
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

static void drop_chunks(Shrinker *shrinker) {
    for (size_t size = (best_length(shrinker) + 1) / 2; size > 0; size /= 2)
        for (size_t from = 0; from < best_length(shrinker) && may_go_on(shrinker);)
            if (!try_candidate(shrinker, without(shrinker, from, from + size, from)))
                from += size;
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
    Shrinker shrinker = {script_copy(script), test, data, 0,
                         g_get_monotonic_time() + SECONDS_MAX * G_TIME_SPAN_SECOND};
    for (bool changed = true; changed && may_go_on(&shrinker);) {
        const size_t length = best_length(&shrinker);
        drop_operations(&shrinker);
        drop_chunks(&shrinker);
        changed = best_length(&shrinker) < length;
        if (!changed && length <= SHORT_SCRIPT) {
            drop_pairs(&shrinker);
            changed = best_length(&shrinker) < length || simplify_values(&shrinker);
        }
    }
    return shrinker.best;
}
