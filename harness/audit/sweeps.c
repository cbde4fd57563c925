#include "harness/audit/sweeps.h"

#include "harness/audit/sizes.h"
#include "harness/generate/odd_strings.h"
#include "harness/generate/routes.h"
#include "harness/generate/script_phases.h"
#include "ops/lang/types/bytes.h"

/* Sizes are for an effort of 1. */
enum {
    SHORT_SCRIPTS = 400,
    SHORT_LENGTH_MAX = 12,
    WALKS = 160,
    RANDOM_SETS = 160,
    WALK_LENGTH_MAX = 48,
    REPEATS = 260,            /* past a count of 8 bits */
    HOLED_SIZE = 200,         /* among so many keys, some share a slot of a few thousand */
    MIXED_SIZE = 600,         /* past a table of 512 */
    COLLECTIONS_MAX = 4,      /* that are all filled to a capacity */
    CHURNED = 300,            /* values through a small state: past a table of 256 */
    CHURN_CALLS_MAX = 220000, /* about three for each of LARGEST_SIZE values */
    EFFORT_FOR_LARGEST = 10,
};

/* Every operation with 1 or 2 for each of its first arguments. */
static Script *short_alphabet(const Description *description) {
    enum { VARIED_MAX = 3 };
    Script *alphabet = script_new();
    for (size_t i = 0; i < description->operations->len; i++) {
        Call call = {.op = description_op(description, i)};
        for (unsigned bits = 0; bits < 1U << MIN(call.op->n_args, VARIED_MAX); bits++) {
            for (size_t j = 0; j < call.op->n_args; j++)
                call.values[j] = type_draw(call.op->fields[j].type, 1 + (bits >> j & 1));
            script_append(alphabet, &call);
        }
    }
    return alphabet;
}

void sweeps_try_short(ScriptQueue *queue) {
    g_autoptr(Script) alphabet = short_alphabet(queue->builder->description);
    const size_t letters = script_length(alphabet);
    size_t length = 1, count = letters;
    for (; length < SHORT_LENGTH_MAX && count * letters <= SHORT_SCRIPTS * queue->effort; length++)
        count *= letters;
    for (size_t word = 0; word < count && !script_queue_is_over(queue); word++) {
        script_builder_begin(queue->builder,
                             (ValuePool){.values = {1, 2}, .count = 2, .stride = 1});
        for (size_t i = 0, rest = word; i < length; i++, rest /= letters) {
            Call call = script_get(alphabet, rest % letters);
            script_builder_add(queue->builder, &call);
        }
        script_queue_finish(queue);
    }
}

void sweeps_try_walks(ScriptQueue *queue) {
    static const PoolStyle styles[] = {POOL_SMALL, POOL_COLLIDING, POOL_EDGES, POOL_COLLIDING,
                                       POOL_SCATTERED};
    const size_t count = MAX(WALKS, 16 * queue->builder->description->operations->len);
    for (size_t i = 0; i < count && !script_queue_is_over(queue); i++) {
        script_queue_begin(queue, styles[i % G_N_ELEMENTS(styles)]);
        phase_random_walk(queue->builder, 8 + (WALK_LENGTH_MAX - 8) * i / count);
        script_queue_finish(queue);
    }
}

void sweeps_try_edges(ScriptQueue *queue, guint first) {
    ScriptBuilder *builder = queue->builder;
    const GArray *edges = builder->generator->boundaries->edges;
    for (guint i = first; i < edges->len && !script_queue_is_over(queue); i++) {
        const Number edge = g_array_index(edges, Number, i);
        script_builder_begin(builder, (ValuePool){.values = {edge, 1}, .count = 2, .stride = 1});
        LIST_FOR_EACH (const Operation, op, builder->description->operations) {
            for (size_t k = 0; k < op->n_args * (op->mutates ? 2 : 1); k++) {
                Call call = script_builder_draw(builder, op, &(DrawPlan){0});
                call.values[k % op->n_args] = draw_edge(op->fields[k % op->n_args].type, edge);
                if (script_builder_add(builder, &call) && op->mutates)
                    phase_read(builder, call.values[0]);
            }
        }
        script_queue_finish(queue);
    }
}

/* One value recurs, so that the calls of a route and its test mean the same key. */
void sweeps_try_routes(ScriptQueue *queue) {
    enum { ROUTES = 80, ROUTE_CALLS = 2400, MISSES_MAX = 3 };
    ScriptBuilder *builder = queue->builder;
    g_autoptr(Arena) arena = arena_new();
    const GArray *boundaries = routes_boundaries(arena, builder->description);
    ARRAY_FOR_EACH (const Boundary, boundary, boundaries)
        for (size_t i = 0, calls = 0, arrivals = 0;
             i < ROUTES && calls < ROUTE_CALLS && i < MISSES_MAX * (1 + arrivals) &&
             !script_queue_is_over(queue);
             i++) {
            script_builder_begin(builder, (ValuePool){.values = {1}, .count = 1, .stride = 1});
            const bool arrived = routes_take(builder, boundary);
            phase_inspect(builder);
            if (arrived && boundary->kind == BOUNDARY_WRAP)
                phase_step_on(builder);
            arrivals += arrived;
            calls += script_length(builder->script);
            script_queue_add(queue, script_builder_end(builder));
        }
}

/* Begins a script in which the values of the pool meet each other in one state. */
static void confuse(ScriptBuilder *builder, Sort sort, ValuePool pool) {
    script_builder_begin(builder, pool);
    for (size_t i = 0; i < pool.count; i++) {
        phase_read(builder, pool.values[i]); /* while only the others are there */
        phase_pass_value(builder, sort, pool.values[i]);
    }
    phase_inspect(builder);
    phase_random_walk(builder, 2 * pool.count);
    phase_finish(builder);
}

static void try_odd_strings(ScriptQueue *queue, size_t group) {
    ScriptBuilder *builder = queue->builder;
    ValuePool pool = {.count = ODD_GROUP_SIZE, .next = ODD_GROUP_SIZE + 1, .stride = 1};
    const size_t first = draw_below(builder->value_random, ODD_GROUP_SIZE);
    for (size_t i = 0; i < ODD_GROUP_SIZE; i++)
        pool.values[i] = 1 + (first + i) % ODD_GROUP_SIZE;
    confuse(builder, SORT_STRING, pool);
    odd_group_substitute(group, builder->script);
    script_queue_add(queue, script_builder_end(builder));
}

/* Runs that differ in their last or their first byte, and one that goes on from another. */
static void try_like_runs(ScriptQueue *queue, size_t size) {
    const Type *type = type_named("bytes", false);
    const Value run = draw_run_of_size(size);
    const Value runs[] = {run, type_mutate(type, run, 1), type_mutate(type, run, BYTES_RADIX),
                          draw_run_of_size(size + 1)};
    ValuePool pool = {.next = 1, .stride = 1};
    const size_t first = draw_below(queue->builder->value_random, G_N_ELEMENTS(runs));
    for (size_t i = 0; i < G_N_ELEMENTS(runs); i++)
        value_pool_add(&pool, runs[(first + i) % G_N_ELEMENTS(runs)]);
    confuse(queue->builder, SORT_BYTES, pool);
    script_queue_add(queue, script_builder_end(queue->builder));
}

/* The shortest first. */
static void try_lookalikes(ScriptQueue *queue) {
    const bool strings = operations_take(queue->builder->description, SORT_STRING);
    const bool runs = operations_take(queue->builder->description, SORT_BYTES);
    for (size_t group = 0; group < ODD_GROUPS && !script_queue_is_over(queue); group++) {
        if (strings && odd_group_is_tried(group, queue->effort))
            try_odd_strings(queue, group);
        if (runs && group >= ODD_GROUPS_LISTED && odd_group_is_tried(group, queue->effort))
            try_like_runs(queue, group - ODD_GROUPS_LISTED);
    }
}

/* Fills; then perhaps half drains, refills and walks at random, so that what was deleted comes
 * back. */
static void try_size(ScriptQueue *queue, size_t size, size_t style, bool refill) {
    ScriptBuilder *builder = queue->builder;
    script_queue_begin(queue, style);
    const Number first = builder->pool.next;
    if (refill && (size > REPEATS || style % 2))
        phase_fill_with_removals(builder, size);
    else
        phase_fill(builder, size);
    if (refill) {
        phase_inspect(builder);
        phase_drain(builder, 1 + (size_t)MIN(builder->size, (Number)size) / 2);
        builder->pool.next = first + builder->pool.stride * (Number)(size / 2);
        phase_fill(builder, size * 2 / 3);
        phase_inspect(builder);
        phase_random_walk(builder, MIN(size, WALK_LENGTH_MAX));
    }
    script_queue_finish(queue);
}

void sweeps_try_random_sets(ScriptQueue *queue) {
    for (size_t i = 0; i < RANDOM_SETS && !script_queue_is_over(queue); i++)
        try_size(queue, 4 + 9 * i / RANDOM_SETS, POOL_SCATTERED, false);
}

void sweeps_try_growth(ScriptQueue *queue, const GArray *thresholds) {
    static const Number usual[] = {4, 6, 8, 12, 16, 24, 33, 49, 69, 139};
    const bool are_known = thresholds->len > 1;
    const size_t count = are_known ? thresholds->len : G_N_ELEMENTS(usual);
    const size_t first_style = draw_below(queue->builder->value_random, POOL_STYLES);
    for (size_t i = 0; i < count && !script_queue_is_over(queue); i++) {
        const size_t size =
            1 + (size_t)(are_known ? g_array_index(thresholds, Number, i) : usual[i]);
        for (size_t j = 0; size < REPEATS && j < (size < WALK_LENGTH_MAX ? POOL_STYLES : 2); j++)
            try_size(queue, size, first_style + i + j, true);
    }
}

static void try_holes(ScriptQueue *queue) {
    script_queue_begin(queue, POOL_SCATTERED);
    phase_fill(queue->builder, HOLED_SIZE);
    phase_rewrite_behind_holes(queue->builder);
    script_queue_finish(queue);
}

/* Fills an object again, and further, after it was drained or `clear` was called. */
static void try_reuse(ScriptQueue *queue, size_t size, const Operation *clear) {
    ScriptBuilder *builder = queue->builder;
    script_queue_begin(queue, draw_below(builder->value_random, POOL_STYLES));
    const ValuePool pool = builder->pool;
    phase_fill(builder, size);
    phase_drain(builder, clear ? size / 4 : script_length(builder->script));
    if (clear)
        script_builder_call(builder, clear, &(DrawPlan){0});
    phase_read(builder, pool.values[0]);
    phase_look_up_earlier(builder);
    builder->pool = pool;
    phase_fill(builder, clear ? MIN(2 * size + 1, WALK_LENGTH_MAX) : 2 * size + 1);
    script_queue_finish(queue);
}

static void try_reuses(ScriptQueue *queue) {
    static const size_t sizes[] = {4, 9, 20, 70, 400};
    const Description *description = queue->builder->description;
    for (size_t i = 0; i < G_N_ELEMENTS(sizes) && !script_queue_is_over(queue); i++) {
        if (sizes[i] < REPEATS * queue->effort)
            try_reuse(queue, sizes[i], NULL);
        for (size_t j = 0; j < description->operations->len; j++)
            if (queue->builder->effects[j].clears)
                try_reuse(queue, sizes[i], description_op(description, j));
    }
}

/* The greatest constant, within reach, with which the model compares its state. */
static size_t greatest_capacity(const ScriptQueue *queue) {
    const GArray *capacities = queue->builder->generator->boundaries->capacities;
    Number greatest = 0;
    for (guint i = 0; i < capacities->len; i++) {
        const Number capacity = g_array_index(capacities, Number, i);
        if (capacity <= (Number)sizes_reach(queue->effort))
            greatest = MAX(greatest, capacity);
    }
    return (size_t)greatest;
}

/* The very same call again and again, which also takes a count to its bound. */
static void try_repeats(ScriptQueue *queue) {
    ScriptBuilder *builder = queue->builder;
    const size_t repeats = MAX(REPEATS, greatest_capacity(queue) + BEYOND);
    for (size_t i = 0; i < builder->description->operations->len && !script_queue_is_over(queue);
         i++) {
        const Operation *op = description_op(builder->description, i);
        script_builder_begin(builder,
                             (ValuePool){.values = {1}, .count = 1, .next = 1, .stride = 1});
        phase_fill(builder, 2);
        for (size_t j = 0; j < (op->mutates ? repeats : REPEATS / 8); j++)
            script_builder_call(builder, op, &(DrawPlan){0});
        script_queue_finish(queue);
    }
}

/* A small state through which many values pass: indices wrap, and tombstones pile up. */
static void try_churn(ScriptQueue *queue, size_t size, PoolStyle style, size_t values) {
    ScriptBuilder *builder = queue->builder;
    script_queue_begin(queue, style);
    phase_fill(builder, size);
    for (size_t passed = 0, count = 0; passed < values; passed += count) {
        const Number before = builder->size;
        phase_fill(builder, 1 + draw_below(builder->op_random, 6));
        count = (size_t)CLAMP(builder->size - before, 1, 6);
        phase_drain(builder, count);
        /* Nothing takes values out, or most calls change nothing. */
        if (builder->size > (Number)size + CHURNED ||
            script_length(builder->script) > CHURN_CALLS_MAX)
            break;
    }
    script_queue_finish(queue);
}

/* Serial numbers, which fill whole words and nodes; then scattered keys, which collide and reach
 * the ends of a table. */
static void try_mixed(ScriptQueue *queue, size_t size) {
    ScriptBuilder *builder = queue->builder;
    script_queue_begin(queue, POOL_SMALL);
    builder->pool.next = 0;
    builder->pool.stride = 1;
    phase_fill(builder, size / 4);
    phase_inspect(builder);
    builder->pool.stride = 0;
    phase_fill_with_removals(builder, size - size / 4);
    script_queue_finish(queue);
}

/* A capacity is reached, and passed if it can be, even where the calls are spread over several
 * collections. */
static void try_large(ScriptQueue *queue, size_t round) {
    const Description *description = queue->builder->description;
    const size_t style = round % 2 ? POOL_SCATTERED : POOL_SMALL;
    const size_t reached = greatest_capacity(queue);
    size_t collections = 0;
    for (size_t i = 0; i < description->variables->len; i++)
        collections += description_variable(description, i)->shape != SHAPE_SCALAR;
    /* The last round of a long audit also looks for limits of which the model knows nothing. */
    const size_t size = round + 1 < queue->effort ? LARGE_SIZE : LARGE_SIZE * queue->effort;
    if (reached > WALK_LENGTH_MAX && (round < 2 || reached < CAPACITY_MAX))
        try_size(queue, (reached + BEYOND) * CLAMP(collections, 1, COLLECTIONS_MAX), style, true);
    if (reached < size)
        try_size(queue, MIN(size, LARGEST_SIZE), style, round > 0);
}

void sweeps_try_long(ScriptQueue *queue, size_t round) {
    if (round == 0)
        try_repeats(queue);
    if (round < 2)
        try_lookalikes(queue);
    try_reuses(queue);
    try_holes(queue);
    try_churn(queue, 2, POOL_SMALL, round == 1 ? LARGEST_SIZE : LARGE_SIZE);
    try_churn(queue, 8, POOL_SCATTERED, CHURNED);
    try_mixed(queue, MIXED_SIZE);
    try_large(queue, round);
    if (round + 1 == queue->effort && queue->effort >= EFFORT_FOR_LARGEST &&
        !script_queue_is_over(queue))
        try_size(queue, LARGEST_SIZE, POOL_SMALL, false);
}

static Script *write_mixed_script(ScriptQueue *queue) {
    ScriptBuilder *builder = queue->builder;
    script_builder_begin(builder,
                         (ValuePool){.values = {1, 2, 3}, .count = 3, .next = 1, .stride = 1});
    for (size_t i = 0; i < 4; i++) {
        phase_fill(builder, 1 + draw_below(builder->op_random, 8));
        phase_random_walk(builder, WALK_LENGTH_MAX / 2);
    }
    phase_finish(builder);
    return script_builder_end(builder);
}

/* Both scripts are first run by themselves, so that any other fault is reported as what it is. */
bool sweeps_objects_are_independent(ScriptQueue *queue) {
    g_autoptr(Script) one = write_mixed_script(queue), other = write_mixed_script(queue);
    script_queue_add(queue, script_copy(one));
    script_queue_add(queue, script_copy(other));
    script_queue_flush(queue);
    return !queue->oracle->keeps_globals &&
           (script_queue_is_over(queue) ||
            code_oracle_objects_are_independent(queue->oracle, one, other));
}
