#include "harness/explore/probe.h"

#include <string.h>

enum {
    IN_PLAY_MAX = 8,        /* values that a probe passes; its length grows as a power of this */
    CALLS_OF_EACH = 49,     /* every pair of 7 values */
    CALLS_OF_READERS = 100, /* which many readers have to share */
    FULL_READS = 6,         /* in a longer sweep, `read_once` follows each call, not `read_all` */
    RANDOM_MAX = 12,        /* bursts of calls in a random probe */
    LONG_FILL = 128,        /* one that announces the capacity is not also tried at other lengths */
};

ProbeContext *probe_context_new(Arena *arena, const CodeProfile *profile) {
    const Generator *generator = profile->generator;
    ProbeContext *context = arena_alloc(arena, ProbeContext, 1);
    size_t readers = 0;
    for (size_t i = 0; i < generator_n_ops(generator); i++)
        readers += generator->ops[i].only_reads;
    context->profile = profile;
    context->calls_of_reader =
        CLAMP(CALLS_OF_READERS / MAX(readers, 1), IN_PLAY_MAX, CALLS_OF_EACH);
    context->pool = (ValuePool){generator, draw_random_new(arena, 0), .count = 0};
    context->read_all = arena_script(arena);
    context->read_once = arena_script(arena);
    return context;
}

/* The values in play that an argument may take. */
static size_t choices_for(const ProbeContext *context, const Operation *op, size_t field,
                          Number *choices) {
    const Type *type = op->fields[field].type;
    const FieldUsage *usage = generator_field(context->pool.generator, op, field);
    size_t count = draw_members(type, choices, VALUE_POOL_MAX);
    for (size_t i = 0; i < context->pool.count && !type_is_choice(type); i++)
        if (type_admits(type, context->pool.values[i]))
            choices[count++] = context->pool.values[i];
    if (count == 0)
        memcpy(choices, usage->few, (count = MAX(usage->n_few, 1)) * sizeof(Number));
    return count;
}

/* Calls `op` with the values in play, in every combination if there are few enough. */
static void write_each(const ProbeContext *context, const Operation *op, const Script *after_each,
                       Script *script) {
    Number choices[FIELDS_MAX][VALUE_POOL_MAX];
    size_t counts[FIELDS_MAX] = {0}, total = 1;
    for (size_t i = 0; i < op->n_args; i++)
        total *= counts[i] = choices_for(context, op, i, choices[i]);
    Call call = {.op = op};
    const size_t most = script == context->read_all ? context->calls_of_reader : CALLS_OF_EACH;
    for (size_t n = 0; n < MIN(total, most); n++) {
        size_t digits = total <= most ? n : digest_add(context->depth, (Number)n);
        for (size_t i = 0; i < op->n_args; digits /= counts[i++]) {
            g_assert(counts[i] > 0);
            call.values[i] = choices[i][digits % counts[i]];
        }
        if (generator_append(context->pool.generator, &call, script) && after_each)
            script_extend(script, n < FULL_READS ? after_each : context->read_once);
    }
}

static void write_reads(ProbeContext *context) {
    const Generator *generator = context->pool.generator;
    script_truncate(context->read_all, 0);
    script_truncate(context->read_once, 0);
    for (size_t i = 0; i < generator_n_ops(generator); i++) {
        const Operation *op = description_op(generator->description, i);
        if (!generator->ops[i].only_reads)
            continue;
        const size_t first = script_length(context->read_all);
        write_each(context, op, NULL, context->read_all);
        Call once = {.op = op};
        for (size_t j = 0; j < op->n_args; j++)
            once.values[j] =
                generator_field(generator, op, j)->kind->numeric ? 0 : context->pool.values[0];
        if (!generator_append(generator, &once, context->read_once) &&
            first < script_length(context->read_all)) {
            once = script_get(context->read_all, first);
            script_append(context->read_once, &once);
        }
    }
}

static bool comes_first(const Call *one, const Call *other) {
    if (one->op != other->op)
        return one->op->index < other->op->index;
    return memcmp(one->values, other->values, one->op->n_fields * sizeof(Number)) <= 0;
}

static void keep_fresh_above(ProbeContext *context, const Operation *op, const Number *values) {
    for (size_t i = 0; i < op->n_args; i++)
        if (values[i] >= context->fresh && values[i] <= (Number)context->depth + VALUE_POOL_MAX)
            context->fresh = values[i] + 1;
}

void probe_context_set(ProbeContext *context, const Script *setup, const Call *a, const Call *b) {
    const Call *calls[] = {comes_first(a, b) ? a : b, comes_first(a, b) ? b : a};
    const size_t length = script_length(setup);
    ValuePool *pool = &context->pool;
    context->setup = setup;
    context->a = *calls[0];
    context->b = *calls[1];
    context->depth = length + 2;
    context->fresh = 1;
    pool->count = 0;
    for (size_t i = 0; i < 2; i++) {
        value_pool_add_call(pool, calls[i]->op, calls[i]->values);
        keep_fresh_above(context, calls[i]->op, calls[i]->values);
    }
    const size_t limit = MAX(pool->count, IN_PLAY_MAX - 1);
    value_pool_add(pool, 0);
    for (size_t i = 0; i < length; i++) {
        /* From both ends inwards: the newest and the oldest are the likeliest to be touched. */
        const CallInPlace call = script_at(setup, i % 2 ? i / 2 : length - 1 - i / 2);
        if (pool->count < limit)
            value_pool_add_call(pool, call.op, call.values);
        keep_fresh_above(context, call.op, call.values);
    }
    pool->count = MIN(pool->count, limit);
    write_reads(context);
}

void probe_context_set_plain(ProbeContext *context, size_t depth) {
    const Generator *generator = context->pool.generator;
    context->setup = NULL;
    context->depth = depth;
    context->fresh = FEW_MAX;
    context->pool.count = 0;
    for (size_t i = 0; i < generator_n_ops(generator); i++)
        for (size_t j = 0; j < description_op(generator->description, i)->n_args; j++)
            for (size_t k = 0; k < generator->ops[i].fields[j].n_few; k++)
                value_pool_add(&context->pool, generator->ops[i].fields[j].few[k]);
    value_pool_add(&context->pool, 0);
    write_reads(context);
}

/* Appends `calls`, reading the state after each if they change it. */
static void write_with_reads(const ProbeContext *context, const Script *calls, Script *script) {
    for (size_t i = 0; i < script_length(calls); i++) {
        const Call call = script_get(calls, i);
        script_append(script, &call);
        if (!context->pool.generator->ops[call.op->index].only_reads)
            script_extend(script, i < FULL_READS / 2 ? context->read_all : context->read_once);
    }
}

static void write_setup_arguments(const ProbeContext *context, const Operation *op,
                                  Script *script) {
    for (size_t at = 0; at < script_length(context->setup); at++) {
        const CallInPlace held = script_at(context->setup, at);
        Call call = {.op = op};
        for (size_t i = 0; i < op->n_args && held.op->n_fields; i++)
            call.values[i] = held.values[i % held.op->n_fields];
        generator_append(context->pool.generator, &call, script);
    }
}

/* Shows whether an old value is still there, even where `then` answers the same either way. */
static void write_evict(const Probe *probe, const ProbeContext *context, Script *script) {
    const Generator *generator = context->pool.generator;
    const Filler then = {probe->then, 1, false};
    filler_append(generator, &probe->filler, context->fresh, probe->count, script);
    filler_append(generator, &then, context->pool.values[0], 1, script);
    filler_append(generator, &probe->filler, context->fresh + (Number)probe->count, 1, script);
    filler_append(generator, &then, context->fresh, 2, script);
}

static void write_top_up(const ProbeContext *context, const Threshold *threshold, Script *script) {
    const size_t length = context->setup ? script_length(context->setup) : 0;
    Call last = {.op = threshold->op};
    Number lacking = threshold->total;
    for (size_t at = 0; context->setup && at < length + 2; at++) {
        const Call call = at < length    ? script_get(context->setup, at)
                          : at == length ? context->a
                                         : context->b;
        if (call.op == threshold->op) {
            lacking -= call.values[threshold->field];
            last = call;
        }
    }
    last.values[threshold->field] = lacking;
    if (lacking > 0)
        generator_append(context->pool.generator, &last, script);
}

static void write_random(ProbeContext *context, guint32 seed, Script *script) {
    ValuePool pool = context->pool;
    g_rand_set_seed(pool.random, seed);
    value_pool_add(&pool, context->fresh);
    value_pool_add(&pool, context->fresh + 1);
    for (size_t i = 1 + value_pool_below(&pool, RANDOM_MAX); i > 0; i--) {
        value_pool_script(&pool, 1 + value_pool_below(&pool, 3), script);
        if (seed % 2)
            script_extend(script, context->read_all);
    }
}

void probe_write(const Probe *probe, ProbeContext *context, Script *script) {
    const Generator *generator = context->pool.generator;
    const Operation *op = probe->filler.op;
    g_autoptr(Script) sweep = script_new();
    switch (probe->kind) {
    case PROBE_EQUAL:
        return;
    case PROBE_READ:
        break;
    case PROBE_EACH:
    case PROBE_SETUP:
        if (probe->kind == PROBE_SETUP && context->setup)
            write_setup_arguments(context, op, sweep);
        else
            write_each(context, op, generator->ops[op->index].only_reads ? NULL : context->read_all,
                       script);
        break;
    case PROBE_COUNT:
    case PROBE_REPEAT:
        filler_append(generator, &probe->filler,
                      probe->kind == PROBE_COUNT ? 0 : context->pool.values[0], context->depth + 1,
                      sweep);
        break;
    case PROBE_FRESH:
        filler_append(generator, &probe->filler, context->fresh, probe->count, script);
        break;
    case PROBE_EVICT:
        write_evict(probe, context, script);
        break;
    case PROBE_TOP_UP:
        write_top_up(context, &g_array_index(context->profile->thresholds, Threshold, probe->count),
                     script);
        break;
    case PROBE_RANDOM:
        write_random(context, (guint32)probe->count, script);
        break;
    }
    write_with_reads(context, sweep, script);
    if (probe->then)
        write_each(context, probe->then, NULL, script);
    script_extend(script, context->read_all);
}

static void add(GArray *probes, Probe probe) {
    g_array_append_val(probes, probe);
}

static void add_fresh(const Generator *generator, const Filler *filler, size_t count,
                      GArray *probes) {
    add(probes, (Probe){PROBE_FRESH, *filler, count, NULL});
    for (size_t i = 0; i < generator_n_ops(generator); i++) {
        const Operation *op = description_op(generator->description, i);
        if (!generator->ops[i].only_reads && op->n_fields > op->n_args)
            add(probes, (Probe){PROBE_FRESH, *filler, count, op});
        if (op->n_args && op->n_fields > op->n_args && op != filler->op && filler->op->n_args)
            add(probes, (Probe){PROBE_EVICT, *filler, count, op});
    }
}

static void add_sweeps(const Generator *generator, const Filler *filler, GArray *probes) {
    const Operation *op = filler->op;
    const bool reads = generator->ops[op->index].only_reads;
    if (reads && (op->n_args == 0 || filler->stride == 0 || filler->at_zero))
        return;
    add(probes, (Probe){filler->stride ? PROBE_COUNT : PROBE_REPEAT, *filler, 0, NULL});
    if (op->n_args == 0 || filler->stride == 0 || filler->at_zero)
        return;
    add(probes, (Probe){PROBE_SETUP, *filler, 0, NULL});
    if (!reads)
        add(probes, (Probe){PROBE_EACH, *filler, 0, NULL});
}

GArray *probes_list(const CodeProfile *profile) {
    const Generator *generator = profile->generator;
    GArray *probes = arena_array(profile->arena, sizeof(Probe));
    const Filler *fillers = (const Filler *)generator->fillers->data;
    for (size_t i = 0; i < profile->thresholds->len; i++)
        add(probes, (Probe){.kind = PROBE_TOP_UP, .count = i});
    for (int reads = 1; reads >= 0; reads--)
        for (guint i = 0; i < generator->fillers->len; i++)
            if (generator->ops[fillers[i].op->index].only_reads == reads)
                add_sweeps(generator, &fillers[i], probes);
    for (guint i = 0; i < generator->fillers->len; i++)
        if (!generator->ops[fillers[i].op->index].only_reads && fillers[i].stride)
            for (size_t count = 1; count <= 2; count++)
                add_fresh(generator, &fillers[i], count, probes);
    /* What was touched last is pushed out last, and only one length shows in which order. */
    ARRAY_FOR_EACH (const Capacity, capacity, profile->capacities) {
        if (capacity->announced && capacity->length > LONG_FILL) {
            add(probes, (Probe){PROBE_FRESH, capacity->filler, capacity->length, NULL});
            continue;
        }
        for (size_t less = 1; less <= 3 && less + 2 < capacity->length; less++)
            add_fresh(generator, &capacity->filler, capacity->length - less, probes);
        add_fresh(generator, &capacity->filler, capacity->length, probes);
    }
    return probes;
}
