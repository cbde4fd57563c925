#include "harness/explore/probe.h"

#include <string.h>

enum {
    IN_PLAY_MAX = 8,
    CALLS_OF_EACH = 49,
    FULL_LOOKS = 6, /* in a longer sweep, a glance follows each call, and not a look */
    RANDOM_MAX = 12,
    LONG_FILL = 128, /* one that announces the capacity is not also tried at other lengths */
};

Scene *scene_new(const CodeProfile *profile) {
    Scene *scene = g_new(Scene, 1);
    *scene = (Scene){.pool = {.generator = profile->generator, .random = g_rand_new_with_seed(0)},
                     .look = script_new(),
                     .glance = script_new()};
    return scene;
}

void scene_free(Scene *scene) {
    g_rand_free(scene->pool.random);
    script_free(scene->look);
    script_free(scene->glance);
    g_free(scene);
}

/* The values in play that an argument may take. */
static size_t choices_for(const Scene *scene, const Operation *op, size_t field, Number *choices) {
    const Type *type = op->fields[field].type;
    const FieldUsage *usage = generator_field(scene->pool.generator, op, field);
    size_t count = draw_members(type, choices, VALUE_POOL_MAX);
    for (size_t i = 0; i < scene->pool.count && !type_is_choice(type); i++)
        if (type_admits(type, scene->pool.values[i]))
            choices[count++] = scene->pool.values[i];
    if (count == 0)
        memcpy(choices, usage->few, (count = MAX(usage->n_few, 1)) * sizeof(Number));
    return count;
}

/* Calls `op` with the values in play, in every combination if there are few enough. */
static void write_each(const Scene *scene, const Operation *op, const Script *after_each,
                       Script *script) {
    Number choices[FIELDS_MAX][VALUE_POOL_MAX];
    size_t counts[FIELDS_MAX] = {0}, total = 1;
    for (size_t i = 0; i < op->n_args; i++)
        total *= counts[i] = choices_for(scene, op, i, choices[i]);
    Call call = {.op = op};
    for (size_t n = 0; n < MIN(total, CALLS_OF_EACH); n++) {
        size_t digits = total <= CALLS_OF_EACH ? n : digest_add(0, (Number)n);
        for (size_t i = 0; i < op->n_args; digits /= counts[i++]) {
            g_assert(counts[i] > 0);
            call.values[i] = choices[i][digits % counts[i]];
        }
        if (generator_append(scene->pool.generator, &call, script) && after_each)
            script_extend(script, n < FULL_LOOKS ? after_each : scene->glance);
    }
}

static void write_looks(Scene *scene) {
    const Generator *generator = scene->pool.generator;
    script_truncate(scene->look, 0);
    script_truncate(scene->glance, 0);
    for (size_t i = 0; i < generator_n_ops(generator); i++) {
        const Operation *op = description_op(generator->description, i);
        if (!generator->ops[i].only_reads)
            continue;
        write_each(scene, op, NULL, scene->look);
        filler_append(generator, &(Filler){op, 0, true}, scene->pool.values[0], 1, scene->glance);
    }
}

static bool comes_first(const Call *one, const Call *other) {
    if (one->op != other->op)
        return one->op->index < other->op->index;
    return memcmp(one->values, other->values, one->op->n_fields * sizeof(Number)) <= 0;
}

static void pass_over(Scene *scene, const Operation *op, const Number *values) {
    for (size_t i = 0; i < op->n_args; i++)
        if (values[i] >= scene->fresh && values[i] <= (Number)scene->depth + VALUE_POOL_MAX)
            scene->fresh = values[i] + 1;
}

void scene_set(Scene *scene, const Script *setup, const Call *a, const Call *b) {
    const Call *calls[] = {comes_first(a, b) ? a : b, comes_first(a, b) ? b : a};
    const size_t length = script_length(setup);
    ValuePool *pool = &scene->pool;
    scene->setup = setup;
    scene->depth = length + 2;
    scene->fresh = 1;
    pool->count = 0;
    for (size_t i = 0; i < 2; i++) {
        value_pool_add_call(pool, calls[i]->op, calls[i]->values);
        pass_over(scene, calls[i]->op, calls[i]->values);
    }
    const size_t limit = MAX(pool->count, IN_PLAY_MAX - 1);
    value_pool_add(pool, 0);
    for (size_t i = 0; i < length; i++) {
        /* From both ends inwards: the newest and the oldest are the likeliest to be touched. */
        const CallInPlace call = script_at(setup, i % 2 ? i / 2 : length - 1 - i / 2);
        if (pool->count < limit)
            value_pool_add_call(pool, call.op, call.values);
        pass_over(scene, call.op, call.values);
    }
    pool->count = MIN(pool->count, limit);
    write_looks(scene);
}

void scene_set_plain(Scene *scene, size_t depth) {
    const Generator *generator = scene->pool.generator;
    scene->setup = NULL;
    scene->depth = depth;
    scene->fresh = FEW_MAX;
    scene->pool.count = 0;
    for (size_t i = 0; i < generator_n_ops(generator); i++)
        for (size_t j = 0; j < description_op(generator->description, i)->n_args; j++)
            for (size_t k = 0; k < generator->ops[i].fields[j].n_few; k++)
                value_pool_add(&scene->pool, generator->ops[i].fields[j].few[k]);
    value_pool_add(&scene->pool, 0);
    write_looks(scene);
}

/* Appends `calls`, with a look at the state after each if they change it. */
static void write_watched(const Scene *scene, const Script *calls, Script *script) {
    for (size_t i = 0; i < script_length(calls); i++) {
        const Call call = script_get(calls, i);
        script_append(script, &call);
        if (!scene->pool.generator->ops[call.op->index].only_reads)
            script_extend(script, i < FULL_LOOKS / 2 ? scene->look : scene->glance);
    }
}

static void write_held(const Scene *scene, const Operation *op, Script *script) {
    for (size_t at = 0; at < script_length(scene->setup); at++) {
        const CallInPlace held = script_at(scene->setup, at);
        Call call = {.op = op};
        for (size_t i = 0; i < op->n_args && held.op->n_fields; i++)
            call.values[i] = held.values[i % held.op->n_fields];
        generator_append(scene->pool.generator, &call, script);
    }
}

/* Shows whether an old value is still there, even where `then` answers the same either way. */
static void write_nudge(const Probe *probe, const Scene *scene, Script *script) {
    const Generator *generator = scene->pool.generator;
    const Filler then = {probe->then, 1, false};
    filler_append(generator, &probe->filler, scene->fresh, probe->count, script);
    filler_append(generator, &then, scene->pool.values[0], 1, script);
    filler_append(generator, &probe->filler, scene->fresh + (Number)probe->count, 1, script);
    filler_append(generator, &then, scene->fresh, 2, script);
}

static void write_random(Scene *scene, guint32 seed, Script *script) {
    ValuePool pool = scene->pool;
    g_rand_set_seed(pool.random, seed);
    value_pool_add(&pool, scene->fresh);
    value_pool_add(&pool, scene->fresh + 1);
    for (size_t i = 1 + value_pool_below(&pool, RANDOM_MAX); i > 0; i--) {
        value_pool_script(&pool, 1 + value_pool_below(&pool, 3), script);
        if (seed % 2)
            script_extend(script, scene->look);
    }
}

void probe_write(const Probe *probe, Scene *scene, Script *script) {
    const Generator *generator = scene->pool.generator;
    const Operation *op = probe->filler.op;
    g_autoptr(Script) sweep = script_new();
    switch (probe->kind) {
    case PROBE_EQUAL:
        return;
    case PROBE_LOOK:
        break;
    case PROBE_EACH:
    case PROBE_HELD:
        if (probe->kind == PROBE_HELD && scene->setup)
            write_held(scene, op, sweep);
        else
            write_each(scene, op, generator->ops[op->index].only_reads ? NULL : scene->look,
                       script);
        break;
    case PROBE_COUNT:
    case PROBE_REPEAT:
        filler_append(generator, &probe->filler,
                      probe->kind == PROBE_COUNT ? 0 : scene->pool.values[0], scene->depth + 1,
                      sweep);
        break;
    case PROBE_FRESH:
        filler_append(generator, &probe->filler, scene->fresh, probe->count, script);
        break;
    case PROBE_NUDGE:
        write_nudge(probe, scene, script);
        break;
    case PROBE_RANDOM:
        write_random(scene, (guint32)probe->count, script);
        break;
    }
    write_watched(scene, sweep, script);
    if (probe->then)
        write_each(scene, probe->then, NULL, script);
    script_extend(script, scene->look);
}

static void add(GArray *probes, Probe probe) {
    g_array_append_val(probes, probe);
}

static void add_fresh(const CodeProfile *profile, const Filler *filler, size_t count,
                      GArray *probes) {
    add(probes, (Probe){PROBE_FRESH, *filler, count, NULL});
    for (size_t i = 0; i < generator_n_ops(profile->generator); i++) {
        const Operation *op = description_op(profile->description, i);
        if (!profile->generator->ops[i].only_reads && op->n_fields > op->n_args)
            add(probes, (Probe){PROBE_FRESH, *filler, count, op});
        if (op->n_args && op->n_fields > op->n_args && op != filler->op && filler->op->n_args)
            add(probes, (Probe){PROBE_NUDGE, *filler, count, op});
    }
}

static void add_sweeps(const CodeProfile *profile, const Filler *filler, GArray *probes) {
    const Operation *op = filler->op;
    const bool reads = profile->generator->ops[op->index].only_reads;
    if (reads && (op->n_args == 0 || filler->stride == 0 || filler->at_zero))
        return;
    add(probes, (Probe){filler->stride ? PROBE_COUNT : PROBE_REPEAT, *filler, 0, NULL});
    if (op->n_args == 0 || filler->stride == 0 || filler->at_zero)
        return;
    add(probes, (Probe){PROBE_HELD, *filler, 0, NULL});
    if (!reads)
        add(probes, (Probe){PROBE_EACH, *filler, 0, NULL});
}

GArray *probes_list(const CodeProfile *profile) {
    GArray *probes = arena_array(profile->arena, sizeof(Probe));
    const Filler *fillers = (const Filler *)profile->fillers->data;
    for (int reads = 1; reads >= 0; reads--)
        for (guint i = 0; i < profile->fillers->len; i++)
            if (profile->generator->ops[fillers[i].op->index].only_reads == reads)
                add_sweeps(profile, &fillers[i], probes);
    for (guint i = 0; i < profile->fillers->len; i++)
        if (!profile->generator->ops[fillers[i].op->index].only_reads && fillers[i].stride)
            for (size_t count = 1; count <= 2; count++)
                add_fresh(profile, &fillers[i], count, probes);
    /* What was touched last is pushed out last, and only one length shows in which order. */
    for (guint i = 0; i < profile->capacities->len; i++) {
        const Capacity *capacity = &g_array_index(profile->capacities, Capacity, i);
        if (capacity->announced && capacity->length > LONG_FILL) {
            add(probes, (Probe){PROBE_FRESH, capacity->filler, capacity->length, NULL});
            continue;
        }
        for (size_t less = 1; less <= 3 && less + 2 < capacity->length; less++)
            add_fresh(profile, &capacity->filler, capacity->length - less, probes);
        add_fresh(profile, &capacity->filler, capacity->length, probes);
    }
    return probes;
}
