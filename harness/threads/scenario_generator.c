#include "harness/threads/scenario_generator.h"

#include "harness/generate/value_pool.h"
#include "ops/run/interpret.h"

enum {
    SHORT_SETUP = 5,
    LONG_SETUP = 40,
    /* All orders of a larger scenario take too long with a state of more calls, or with no model.
     */
    LARGE_SCENARIO_SETUP_MAX = 64,
    SMALL_SCENARIO_CALLS = 6,
    FAVOURITES_MAX = 3,
    TRIES = 20,
    QUICK_CALL_STEPS = 200,
    LATER_READS = 8,
    LATER_WRITES = 6,
    LATER_REPEATS = 3, /* of a call with no arguments that writes, such as `pop` */
};

/* The calls of each thread. Most known faults need two threads and three calls on one of them. */
static const unsigned char shapes[][THREADS_MAX] = {
    {1, 1},    {1, 2},    {2, 2},    {2, 2},    {1, 3},       {2, 3},       {2, 3},
    {3, 3},    {3, 3},    {1, 4},    {4, 4},    {1, 1, 1},    {1, 1, 2},    {1, 1, 2},
    {1, 2, 2}, {2, 2, 2}, {1, 1, 3}, {3, 3, 2}, {1, 1, 1, 1}, {1, 1, 2, 2},
};

struct ScenarioGenerator {
    const Description *description;
    bool has_model;
    Generator *generator;
    GRand *random;
    GArray *start_states;
    size_t *roles; /* for each operation that has one, a number from 0 that stands for it */
};

static const Expr *const *argument_requirements(Arena *arena, const Description *description) {
    const Expr **tests = arena_alloc(arena, const Expr *, description->operations->len);
    LIST_FOR_EACH (const Operation, op, description->operations)
        if (op->requirement && !expr_contains(op->requirement, EXPR_STATE))
            tests[op_index] = op->requirement;
    return tests;
}

static size_t *number_roles(Arena *arena, const Description *description) {
    size_t *numbers = arena_alloc(arena, size_t, description->operations->len);
    g_autoptr(GPtrArray) names = g_ptr_array_new();
    LIST_FOR_EACH (const Operation, op, description->operations) {
        guint number = names->len;
        if (op->role && !role_is_exclusive(op) &&
            !g_ptr_array_find_with_equal_func(names, op->role, g_str_equal, &number))
            g_ptr_array_add(names, (char *)op->role);
        numbers[op_index] = number;
    }
    return numbers;
}

ScenarioGenerator *scenario_generator_new(Arena *arena, Examiner *examiner, guint64 seed) {
    const Description *description = examiner->description;
    BoundaryValues *boundaries = examiner->has_model ? boundary_values_of_model(arena, description)
                                                     : boundary_values_of_types(arena, description);
    Generator *generator =
        generator_new(arena, description, boundaries, argument_requirements(arena, description));
    LIST_FOR_EACH (const Operation, op, description->operations)
        generator->ops[op_index].only_reads = examiner->has_model && !op->mutates;
    ScenarioGenerator *self = arena_alloc(arena, ScenarioGenerator, 1);
    *self = (ScenarioGenerator){description,
                                examiner->has_model,
                                generator,
                                draw_random_new(arena, (guint32)(seed ^ seed >> 32)),
                                start_states_find(arena, examiner, generator),
                                number_roles(arena, description)};
    return self;
}

static size_t below(const ScenarioGenerator *self, size_t count) {
    return draw_below(self->random, count);
}

static void keep_allowed(const Description *description, Script *script) {
    g_autoptr(Script) drawn = script_copy(script);
    g_autoptr(State) state = state_new(description);
    script_truncate(script, 0);
    for (size_t i = 0; i < script_length(drawn); i++) {
        Call call = script_get(drawn, i);
        const Step step = interpret_call(state, &call);
        if (step == STEP_DONE)
            script_append(script, &call);
        else if (step != STEP_FORBIDDEN)
            return;
    }
}

/* One whose next call is slow, such as the growth of a large table, is drawn less often. */
static const StartState *draw_start_state(const ScenarioGenerator *self) {
    for (;;) {
        const StartState *state =
            &g_array_index(self->start_states, StartState, below(self, self->start_states->len));
        if (below(self, QUICK_CALL_STEPS + state->work + state->length) < QUICK_CALL_STEPS)
            return state;
    }
}

/* Stops up to two calls short of a start state, so that the threads take the last steps. The pool
 * has values that the object holds, and new ones. */
static ValuePool draw_filled(const ScenarioGenerator *self, Script *setup) {
    const StartState *state = draw_start_state(self);
    const size_t short_by = below(self, 5) / 2,
                 length = state->length - MIN(state->length, short_by);
    ValuePool pool = {.generator = self->generator, .random = self->random};
    script_extend(setup, state->fill);
    script_truncate(setup, length);
    for (size_t i = 1 + below(self, 2); i > 0; i--)
        value_pool_add(&pool, 1 + (Number)below(self, length + 1));
    for (size_t i = 2 + below(self, 2); i > 0; i--)
        value_pool_add(&pool, (Number)length + 1 + below(self, LONG_SETUP));
    return pool;
}

static ValuePool draw_walked(const ScenarioGenerator *self, Script *setup) {
    const PoolStyle style = below(self, 3)    ? POOL_SMALL
                            : below(self, 2)  ? POOL_COLLIDING
                            : self->has_model ? (PoolStyle)below(self, POOL_STYLES)
                                              : POOL_SMALL;
    ValuePool pool = value_pool_draw(self->generator, self->random, style);
    const size_t n_values = 2 + below(self, 3);
    pool.count = below(self, 2) ? pool.count : MIN(pool.count, n_values);
    value_pool_script(&pool, below(self, below(self, 3) ? SHORT_SETUP + 1 : LONG_SETUP), setup);
    pool.count = MIN(pool.count, n_values);
    if (self->has_model)
        keep_allowed(self->description, setup);
    return pool;
}

static const unsigned char *draw_shape(const ScenarioGenerator *self, bool may_be_large) {
    for (;;) {
        const unsigned char *shape = shapes[below(self, G_N_ELEMENTS(shapes))];
        size_t n_calls = 0;
        for (size_t i = 0; i < THREADS_MAX; i++)
            n_calls += shape[i];
        if (may_be_large || n_calls <= SMALL_SCENARIO_CALLS - (shape[3] != 0))
            return shape;
    }
}

/* What the threads of one scenario draw their calls from. */
typedef struct {
    const ValuePool *pool;
    const Operation *favourites[FAVOURITES_MAX];
    size_t n_favourites, n_threads;
    size_t first_role; /* the thread that has it; the next role goes to the next thread */
} CallSource;

static void draw_call(const ScenarioGenerator *self, const CallSource *source, size_t thread,
                      Script *calls) {
    for (size_t try = 0; try < TRIES; try++) {
        const Operation *op =
            try < TRIES / 4 && source->n_favourites > 0 && below(self, 5)
                ? source->favourites[below(self, source->n_favourites)]
                : description_op(self->description, below(self, generator_n_ops(self->generator)));
        Call call;
        if (role_is_exclusive(op) ||
            (op->role &&
             (source->first_role + self->roles[op->index]) % source->n_threads != thread) ||
            !value_pool_call(source->pool, op, &call))
            continue;
        script_append(calls, &call);
        return;
    }
}

static void draw_threads(const ScenarioGenerator *self, const ValuePool *pool, Scenario *scenario) {
    const unsigned char *shape =
        draw_shape(self, self->has_model && scenario->starts[0] <= LARGE_SCENARIO_SETUP_MAX);
    CallSource source = {.pool = pool, .n_favourites = below(self, FAVOURITES_MAX + 1)};
    while (source.n_threads < THREADS_MAX && shape[source.n_threads])
        source.n_threads++;
    source.first_role = below(self, THREADS_MAX);
    for (size_t i = 0; i < source.n_favourites; i++)
        source.favourites[i] = value_pool_operation(pool);
    for (size_t thread = 0; thread < source.n_threads; thread++) {
        g_autoptr(Script) calls = script_new();
        for (size_t i = 0; i < shape[thread]; i++)
            draw_call(self, &source, thread, calls);
        scenario_add_thread(scenario, calls);
    }
}

/* Adds at most `room` calls that have results, of the operations that only read or of the others:
 * each with each value of the pool, beginning anywhere. */
static void draw_later(const ScenarioGenerator *self, const ValuePool *pool, bool reads,
                       size_t room, Script *calls) {
    const size_t n_ops = generator_n_ops(self->generator), first = below(self, n_ops);
    for (size_t i = 0; i < n_ops && pool->count > 0; i++) {
        const Operation *op = description_op(self->description, (first + i) % n_ops);
        const size_t count = op->n_args ? pool->count : reads ? 1 : LATER_REPEATS;
        if (op->n_fields == op->n_args || self->generator->ops[op->index].only_reads != reads)
            continue;
        for (size_t j = 0; j < count && room > 0; j++) {
            ValuePool one = *pool;
            Call call;
            one.values[0] = pool->values[pool->count - 1 - j % pool->count];
            one.count = 1;
            if (value_pool_call(&one, op, &call)) {
                script_append(calls, &call);
                room--;
            }
        }
    }
}

Scenario *scenario_draw(Arena *arena, ScenarioGenerator *self) {
    g_autoptr(Script) setup = script_new();
    const ValuePool pool = self->start_states->len > 0 && below(self, 2) ? draw_filled(self, setup)
                                                                         : draw_walked(self, setup);
    Scenario *scenario = scenario_new(arena, setup);
    draw_threads(self, &pool, scenario);
    draw_later(self, &pool, true, LATER_READS, scenario->calls);
    draw_later(self, &pool, false, LATER_WRITES + (self->has_model ? 0 : LATER_READS),
               scenario->calls);
    return scenario->n_threads > 1 ? scenario : NULL;
}
