#include "harness/audit/sizes.h"

#include "harness/generate/script_phases.h"
#include "harness/generate/thresholds.h"

enum {
    FILLERS_MAX = 3,     /* operations, each of which is filled with */
    SAMPLE_SIZE = 20,    /* from which thresholds are first foreseen */
    MIDDLE_SIZE = 275,   /* and then again, past those of a byte */
    SMALL_SIZE = 40,     /* up to this, each operation gets an object of its own on each side */
    SMALL_SIZES_MAX = 6, /* that are tried for one filler */
    LARGE_SIZES_MAX = 3,
    HOVER_CALLS = 24, /* at a large size, for each operation */
    HOVER_CALLS_MAX = 400,
    /* As by search_cost, and for an effort of 1. Where each call walks all that is there, the cost
     * of a fill grows with the square of its size, and these end it. */
    FILL_BUDGET = 200000,
    BUDGET = 3 * FILL_BUDGET,
};

/* A way to fill: the same calls each time, so that a threshold stays where it was found. */
typedef struct {
    ScriptQueue *queue;
    const Operation *op;
    guint64 cost_limit; /* of the queue, after which no large size is tried */
} SteadyFill;

static void begin_fill(const SteadyFill *fill, size_t size) {
    ScriptBuilder *builder = fill->queue->builder;
    script_builder_begin(
        builder,
        (ValuePool){.values = {0, 1, (Number)size - 1, (Number)size}, .count = 4, .stride = 1});
    phase_fill_steadily(builder, fill->op, size);
}

/* One call of the filler, and one of each operation that leaves the size alone, so that a
 * threshold is found in whichever of them it is. */
static void add_round(const SteadyFill *fill) {
    ScriptBuilder *builder = fill->queue->builder;
    phase_fill_steadily(builder, fill->op, 1);
    LIST_FOR_EACH (const Operation, op, builder->description->operations) {
        Call call = {.op = op};
        for (size_t i = 0; i < op->n_args; i++)
            call.values[i] = type_draw(op->fields[i].type, 0);
        if (!builder->effects[op->index].raised && !builder->effects[op->index].lowered)
            script_builder_add(builder, &call);
    }
}

/* Adds the sizes beyond `size` at which a comparison will turn. Returns the cost of the fill. */
static guint64 look_ahead(const SteadyFill *fill, size_t size, GArray *sizes) {
    ScriptBuilder *builder = fill->queue->builder;
    g_autoptr(GArray) rounds = g_array_new(FALSE, FALSE, sizeof(Number));
    begin_fill(fill, size);
    g_autoptr(Trace) trace = trace_new(WATCH_CALL, script_length(builder->script));
    for (size_t i = 0; i < THRESHOLD_ROUNDS; i++)
        add_round(fill);
    g_autoptr(Script) script = script_builder_end(builder);
    if (script_queue_trace(fill->queue, script, trace))
        thresholds_ahead(trace, (script_length(script) - trace->from) / THRESHOLD_ROUNDS, rounds);
    ARRAY_FOR_EACH (const Number, more, rounds)
        if (*more + (Number)size < (Number)sizes_reach(fill->queue->effort))
            numbers_add_once(sizes, (Number)(size + THRESHOLD_ROUNDS) + *more);
    g_array_set_size(trace->work, MIN(trace->work->len, (guint)trace->from));
    return search_cost(trace);
}

/* The greatest size whose fill is within the budget, if the cost of a call goes on growing as it
 * did from a fill of SAMPLE_SIZE to one of MIDDLE_SIZE. */
static size_t affordable_size(size_t effort, guint64 sample_cost, guint64 middle_cost) {
    const double first = (double)sample_cost / SAMPLE_SIZE;
    const double growth = MAX((double)middle_cost / MIDDLE_SIZE - first, 0) / MIDDLE_SIZE;
    size_t size = sizes_reach(effort) + BEYOND;
    while (size > MIDDLE_SIZE &&
           (double)size * (first + growth * (double)size) > (double)(FILL_BUDGET * effort))
        size -= size / 8;
    return size;
}

static int compare_numbers(const void *one, const void *other) {
    return (*(const Number *)one > *(const Number *)other) -
           (*(const Number *)one < *(const Number *)other);
}

/* The sizes from which the next call of the filler changes the code's ways, in order. */
static GArray *find_sizes(const SteadyFill *fill) {
    ScriptBuilder *builder = fill->queue->builder;
    GArray *sizes = g_array_new(FALSE, FALSE, sizeof(Number));
    g_autoptr(GArray) ahead = g_array_new(FALSE, FALSE, sizeof(Number));
    g_autoptr(GArray) passed = g_array_new(FALSE, FALSE, sizeof(size_t));
    g_autoptr(Trace) trace = trace_new(WATCH_RUN, 0);
    const guint64 sample_cost = look_ahead(fill, SAMPLE_SIZE, ahead);
    const size_t affordable =
        affordable_size(fill->queue->effort, sample_cost, look_ahead(fill, MIDDLE_SIZE, ahead));
    size_t length = MIN(LARGE_SIZE, affordable);
    ARRAY_FOR_EACH (const Number, size, ahead)
        if (*size < (Number)affordable)
            length = MAX(length, (size_t)*size + BEYOND);
    begin_fill(fill, length);
    g_autoptr(Script) script = script_builder_end(builder);
    if (script_queue_trace(fill->queue, script, trace))
        thresholds_passed(trace, passed);
    ARRAY_FOR_EACH (const size_t, size, passed)
        numbers_add_once(sizes, (Number)*size);
    /* One that was foreseen within a few calls of one that was met is the same. */
    ARRAY_FOR_EACH (const Number, size, ahead)
        if (*size < (Number)length && !numbers_contain(sizes, *size - 1) &&
            !numbers_contain(sizes, *size + 1))
            numbers_add_once(sizes, *size);
    g_array_sort(sizes, compare_numbers);
    return sizes;
}

static void try_small(const SteadyFill *fill, size_t size) {
    ScriptBuilder *builder = fill->queue->builder;
    LIST_FOR_EACH (const Operation, op, builder->description->operations) {
        if (!operation_may_act(op) || script_queue_is_over(fill->queue))
            continue;
        begin_fill(fill, size);
        const DrawPlan plan = script_builder_plan(builder, op, DRAW_HELD, 2);
        script_builder_call(builder, op, &plan);
        phase_hover(builder, BEYOND);
        script_queue_finish(fill->queue);
    }
}

static void try_large(const SteadyFill *fill, size_t size, bool is_last) {
    ScriptBuilder *builder = fill->queue->builder;
    begin_fill(fill, size);
    phase_hover(builder, MIN(HOVER_CALLS * builder->description->operations->len, HOVER_CALLS_MAX));
    (is_last ? phase_finish : phase_inspect)(builder);
    script_queue_add(fill->queue, script_builder_end(builder));
    if (size > MIDDLE_SIZE) /* Its cost is known only once it has run. */
        script_queue_flush(fill->queue);
}

/* Of the large sizes, the greatest are tried: those of a table that doubles are much alike. */
static void try_filler(const SteadyFill *fill, GArray *found) {
    g_autoptr(GArray) sizes = find_sizes(fill);
    size_t small = 0;
    Number tried = 1; /* The short scripts have been this far. */
    ARRAY_FOR_EACH (const Number, size, sizes) {
        const bool is_small = *size <= SMALL_SIZE;
        if (*size <= tried || script_queue_is_over(fill->queue) ||
            (is_small ? small++ >= SMALL_SIZES_MAX : size_index + LARGE_SIZES_MAX < sizes->len))
            continue;
        for (size_t side = 0; side < 2; side++)
            if (is_small)
                try_small(fill, (size_t)*size + side);
            else if (fill->queue->cost < fill->cost_limit)
                try_large(fill, (size_t)*size + side, side);
        numbers_add_once(found, *size);
        tried = *size;
    }
}

void sizes_try(ScriptQueue *queue, GArray *found) {
    ScriptBuilder *builder = queue->builder;
    const size_t count = builder->description->operations->len;
    const guint64 cost_limit = queue->cost + BUDGET * queue->effort;
    const size_t first = draw_below(builder->op_random, count);
    for (size_t i = 0, tried = 0; i < count && tried < FILLERS_MAX; i++) {
        const Operation *op = description_op(builder->description, (first + i) % count);
        if (op_effects_fill(&builder->effects[op->index]) && !script_queue_is_over(queue)) {
            try_filler(&(SteadyFill){queue, op, cost_limit}, found);
            tried++;
        }
    }
}
