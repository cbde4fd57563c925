#include "harness/generate/script_phases.h"

#include "harness/generate/argument_search.h"

enum {
    FAILURES_MAX = 8, /* in a row, after which a state counts as full or empty */
    READERS_MAX = 6,  /* asked about one value, where there are many */
    ODD_ONE_IN = 8,   /* how rarely a call of a random walk departs from the pool */
    READ_ONE_IN = 4,  /* how rarely a step of a fill or drain is followed by a read */
};

typedef bool OpFilter(const Operation *op, const OpEffects *effects);

static bool fills(G_GNUC_UNUSED const Operation *op, const OpEffects *effects) {
    return op_effects_fill(effects);
}

static bool lowers(G_GNUC_UNUSED const Operation *op, const OpEffects *effects) {
    return effects->lowered > 0;
}

static bool drains(const Operation *op, const OpEffects *effects) {
    return lowers(op, effects) && !effects->clears;
}

static bool answers(const Operation *op) {
    return op->n_fields > op->n_args;
}

static bool reads(const Operation *op, G_GNUC_UNUSED const OpEffects *effects) {
    return answers(op) && !op->mutates;
}

static bool looks_up(const Operation *op, const OpEffects *effects) {
    return reads(op, effects) && op->n_args > 0;
}

static bool answers_about(const Operation *op, const OpEffects *effects) {
    return answers(op) && op->n_args > 0 && !effects->clears;
}

/* One of the operations that `filter` accepts, or NULL. */
static const Operation *pick(ScriptBuilder *builder, OpFilter *filter) {
    const Operation *chosen = NULL;
    for (size_t i = 0, count = 0; i < generator_n_ops(builder->generator); i++) {
        const Operation *op = description_op(builder->description, i);
        if (!builder->effects[i].left_out && filter(op, &builder->effects[i]) &&
            (++count == 1 || !draw_below(builder->op_random, count)))
            chosen = op;
    }
    return chosen;
}

void phase_random_walk(ScriptBuilder *builder, size_t length) {
    static const size_t weights[] = {0, 1, 1, 2, 2, 4, 4, 8};
    g_autoptr(GPtrArray) weighted = g_ptr_array_new();
    for (size_t i = 0; i < generator_n_ops(builder->generator); i++) {
        const OpEffects *effects = &builder->effects[i];
        const Operation *op = description_op(builder->description, i);
        const size_t weight = weights[draw_below(builder->op_random, G_N_ELEMENTS(weights))];
        for (size_t j = effects->clears ? weight / 3 : weight + fills(op, effects); j > 0; j--)
            g_ptr_array_add(weighted, (void *)op);
    }
    for (size_t i = 0; i < length && weighted->len; i++) {
        const Operation *op =
            g_ptr_array_index(weighted, draw_below(builder->op_random, weighted->len));
        const DrawPlan plan = script_builder_plan(builder, op, DRAW_FEW, ODD_ONE_IN);
        if (draw_below(builder->value_random, ODD_ONE_IN))
            script_builder_call(builder, op, &plan);
        else
            script_builder_flip(builder, op);
    }
}

static void read_sometimes(ScriptBuilder *builder) {
    const Operation *op = draw_below(builder->op_random, READ_ONE_IN) ? NULL : pick(builder, reads);
    if (op) {
        const DrawPlan plan = script_builder_plan(builder, op, DRAW_HELD, 3);
        script_builder_call(builder, op, &plan);
    }
}

/* Keeps to a way of calling while it moves the size in `direction`, and tries others when not.
 * Now and then it changes the operation anyway, so that all that `filter` accepts take part. */
static void change_size(ScriptBuilder *builder, size_t steps, int direction, OpFilter *filter,
                        Draw usual) {
    enum { CHANGE_ONE_IN = 16 };
    const Operation *op = NULL;
    DrawPlan plan = {0};
    for (size_t failures = 0; steps > 0 && failures < FAILURES_MAX;) {
        if (!op || failures || !draw_below(builder->op_random, CHANGE_ONE_IN)) {
            op = pick(builder, filter);
            if (!op)
                return;
            plan = script_builder_plan(builder, op, usual, failures > 1 ? 2 : G_MAXINT);
        }
        const Number before = builder->size;
        if (failures % 3 == 2)
            script_builder_flip(builder, op);
        else
            script_builder_call(builder, op, &plan);
        const bool moved = (builder->size - before) * direction > 0;
        failures = moved ? 0 : failures + 1;
        steps -= moved;
        if (moved && direction < 0 && builder->size == 0)
            return;
        read_sometimes(builder);
    }
}

void phase_fill(ScriptBuilder *builder, size_t steps) {
    change_size(builder, steps, 1, fills, DRAW_FRESH);
}

void phase_drain(ScriptBuilder *builder, size_t steps) {
    if (builder->size > 0)
        change_size(builder, steps, -1, pick(builder, drains) ? drains : lowers, DRAW_HELD);
}

void phase_fill_with_removals(ScriptBuilder *builder, size_t steps) {
    for (size_t done = 0; done < steps;) {
        const size_t stretch = MIN(2 + done / 3, steps - done);
        const Number before = builder->size;
        phase_fill(builder, stretch);
        if (builder->size == before)
            return;
        done += stretch;
        if (pick(builder, drains)) {
            phase_drain(builder, 1);
            phase_fill(builder, 1);
        }
    }
}

void phase_ask_about(ScriptBuilder *builder, const Operation *op, Number value) {
    Call call = script_builder_draw(builder, op, &(DrawPlan){0});
    if (op->n_args)
        call.values[0] = type_draw(op->fields[0].type, value);
    script_builder_add(builder, &call);
}

void phase_read(ScriptBuilder *builder, Number value) {
    const size_t first = draw_below(builder->op_random, generator_n_ops(builder->generator));
    for (size_t i = 0, asked = 0; i < generator_n_ops(builder->generator) && asked < READERS_MAX;
         i++) {
        const Operation *op =
            description_op(builder->description, (first + i) % generator_n_ops(builder->generator));
        if (reads(op, NULL)) {
            phase_ask_about(builder, op, value);
            asked++;
        }
    }
}

void phase_step_on(ScriptBuilder *builder) {
    enum { ROUNDS = 12 };
    for (size_t round = 0; round < ROUNDS; round++)
        LIST_FOR_EACH (const Operation, op, builder->description->operations) {
            /* What undoes a step is mostly passed over, so that the state moves on. */
            const OpEffects *effects = &builder->effects[op->index];
            if (op->mutates && (fills(op, effects) || round % 2 == 1) &&
                (!effects->clears || round == ROUNDS - 1) &&
                script_builder_call(builder, op, &(DrawPlan){0}))
                phase_read(builder, builder->pool.values[0]);
        }
}

void phase_fill_steadily(ScriptBuilder *builder, const Operation *op, size_t count) {
    for (size_t failures = 0; count > 0 && failures < FAILURES_MAX; count--) {
        const Number before = builder->size, fresh = value_pool_fresh(&builder->pool);
        Call call = {.op = op};
        for (size_t i = 0; i < op->n_args; i++)
            call.values[i] = type_draw(op->fields[i].type, fresh + (Number)i);
        script_builder_add_near(builder, &call);
        failures = builder->size > before ? 0 : failures + 1;
    }
}

static bool keeps_most(G_GNUC_UNUSED const Operation *op, const OpEffects *effects) {
    return !effects->clears;
}

void phase_hover(ScriptBuilder *builder, size_t length) {
    const Number size = builder->size;
    for (const Operation *op; length-- > 0 && (op = pick(builder, keeps_most));) {
        const DrawPlan plan = script_builder_plan(builder, op, DRAW_HELD, 1);
        Call call = script_builder_draw(builder, op, &plan);
        if (op->n_args && !draw_below(builder->value_random, 4))
            call.values[0] = type_draw(op->fields[0].type, g_rand_int(builder->value_random));
        script_builder_add_near(builder, &call);
        if (builder->size > size && pick(builder, drains))
            phase_drain(builder, 1);
        else if (builder->size < size)
            phase_fill(builder, 1);
    }
}

static void write_key(ScriptBuilder *builder, const Operation *op, Value key) {
    const DrawPlan plan = script_builder_plan(builder, op, DRAW_FRESH, G_MAXINT);
    Call call = script_builder_draw(builder, op, &plan);
    call.values[0] = type_draw(op->fields[0].type, key);
    script_builder_add(builder, &call);
}

void phase_add_key(ScriptBuilder *builder, const Type *type, Value key) {
    const Number before = builder->size;
    LIST_FOR_EACH (const Operation, op, builder->description->operations)
        if (builder->size == before && op->n_args && op->fields[0].type->sort == type->sort &&
            fills(op, &builder->effects[op->index]))
            write_key(builder, op, key);
}

void phase_rewrite(ScriptBuilder *builder, const Value *keys, size_t count) {
    for (size_t i = 0; i < count; i++)
        LIST_FOR_EACH (const Operation, op, builder->description->operations)
            if (op->n_args && op->mutates && !lowers(op, &builder->effects[op->index])) {
                const Operation *reader = pick(builder, looks_up);
                write_key(builder, op, keys[i]);
                if (reader)
                    phase_ask_about(builder, reader, keys[i]);
            }
}

void phase_rewrite_behind_holes(ScriptBuilder *builder) {
    g_autoptr(GArray) keys = g_array_new(FALSE, FALSE, sizeof(Value));
    phase_drain(builder, (size_t)MIN(builder->size, (Number)script_length(builder->script)) / 2);
    for (size_t slot = 0; slot < builder->description->variables->len; slot++) {
        const Store *store = &builder->state->stores[slot];
        for (size_t i = 0;
             description_variable(builder->description, slot)->key && i < store->n_entries; i++)
            g_array_append_val(keys, store->entries[i].key);
    }
    phase_rewrite(builder, (Value *)keys->data, keys->len);
    phase_drain(builder, keys->len);
    ARRAY_FOR_EACH (const Value, key, keys)
        phase_read(builder, *key);
}

void phase_look_up_earlier(ScriptBuilder *builder) {
    for (size_t i = script_length(builder->script); i-- > 0;) {
        const Call call = script_get(builder->script, i);
        const Operation *op = call.op->mutates && call.op->n_args ? pick(builder, looks_up) : NULL;
        if (op)
            phase_ask_about(builder, op, call.values[0]);
    }
}

static void pass_to(ScriptBuilder *builder, const Operation *op, Sort sort, Number value) {
    for (size_t i = 0; i < op->n_args; i++)
        if (op->fields[i].type->sort == sort) {
            const DrawPlan plan = script_builder_plan(builder, op, DRAW_FRESH, G_MAXINT);
            Call call = script_builder_draw(builder, op, &plan);
            call.values[i] = value;
            script_builder_add(builder, &call);
        }
}

void phase_pass_value(ScriptBuilder *builder, Sort sort, Number value) {
    for (int removing = 1; removing >= 0; removing--)
        for (size_t i = 0; i < generator_n_ops(builder->generator); i++) {
            const Operation *op = description_op(builder->description, i);
            if (drains(op, &builder->effects[i]) == removing)
                pass_to(builder, op, sort, value);
        }
}

/* A sequence may be read by position or searched by value, so both are tried. */
static void inspect_collection(ScriptBuilder *builder, OpFilter *filter, size_t slot) {
    const Variable *variable = description_variable(builder->description, slot);
    const Store *store = &builder->state->stores[slot];
    for (size_t i = store->n_entries; i-- > 0;) {
        const Operation *op = pick(builder, filter);
        if (op && i < store->n_entries)
            phase_ask_about(builder, op, store_element(store, variable, i));
        if (op && variable_is_indexed(variable) && filter == looks_up)
            phase_ask_about(builder, op, (Number)i);
    }
}

void phase_inspect(ScriptBuilder *builder) {
    const bool can_look_up = pick(builder, looks_up) != NULL;
    phase_read(builder, builder->pool.values[0]);
    for (size_t i = 1; can_look_up && i < builder->pool.count; i++)
        phase_ask_about(builder, pick(builder, looks_up), builder->pool.values[i]);
    /* Failing readers, and a way to drain, the operations that write must give the state away. */
    OpFilter *filter = can_look_up ? looks_up : pick(builder, drains) ? NULL : answers_about;
    for (size_t i = 0; filter && i < builder->description->variables->len; i++)
        inspect_collection(builder, filter, i);
}

void phase_finish(ScriptBuilder *builder) {
    phase_inspect(builder);
    const size_t length = script_length(builder->script);
    /* Some short scripts leave it to `destroy` to empty the object. */
    if (builder->size < ODD_ONE_IN && !draw_below(builder->op_random, ODD_ONE_IN))
        return;
    phase_drain(builder, length);
    if (script_length(builder->script) > length)
        phase_read(builder, builder->pool.values[0]);
}
