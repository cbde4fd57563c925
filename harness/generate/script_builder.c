#include "harness/generate/script_builder.h"

#include "harness/generate/argument_search.h"
#include "ops/run/interpret.h"

/* Attempts to meet a `requires`; more of them while it has never been met. */
enum { ATTEMPTS = 3, FIRST_ATTEMPTS = 24 };

static GRand *random_new(Arena *arena, guint64 seed, guint32 stream) {
    const guint32 words[] = {(guint32)seed, (guint32)(seed >> 32), stream};
    return arena_own(arena, g_rand_new_with_seed_array(words, G_N_ELEMENTS(words)),
                     (GDestroyNotify)g_rand_free);
}

static State *owned_state(Arena *arena, const Description *description) {
    return arena_own(arena, state_new(description), (GDestroyNotify)state_free);
}

ScriptBuilder *script_builder_new(Arena *arena, const Description *description, guint64 seed) {
    ScriptBuilder *builder = arena_alloc(arena, ScriptBuilder, 1);
    *builder =
        (ScriptBuilder){.description = description,
                        .generator = generator_new(
                            arena, description, boundary_values_of_model(arena, description), NULL),
                        .op_random = random_new(arena, seed, 0),
                        .value_random = random_new(arena, seed, 1),
                        .effects = arena_alloc(arena, OpEffects, description->operations->len),
                        .state = owned_state(arena, description),
                        .initial = owned_state(arena, description),
                        .checkpoint = owned_state(arena, description)};
    return builder;
}

void script_builder_begin(ScriptBuilder *builder, ValuePool pool) {
    builder->script = script_new();
    builder->pool = pool;
    builder->pool.generator = builder->generator;
    builder->pool.random = builder->value_random;
    builder->size = 0;
    builder->checkpoint_length = 0;
    state_assign(builder->state, builder->initial);
    state_assign(builder->checkpoint, builder->initial);
}

Script *script_builder_end(ScriptBuilder *builder) {
    return g_steal_pointer(&builder->script);
}

static Number state_size(const State *state) {
    Number sizes = 0, distances = 0;
    bool has_collection = false;
    for (size_t i = 0; i < state->description->variables->len; i++) {
        const Variable *variable = description_variable(state->description, i);
        const Number distance = state->stores[i].scalar - variable->initial;
        has_collection |= variable->shape != SHAPE_SCALAR;
        *(variable->shape == SHAPE_SCALAR ? &distances : &sizes) += ABS(distance);
    }
    return has_collection ? sizes : distances;
}

static void undo_overflow(ScriptBuilder *builder) {
    while (builder->checkpoint_length < script_length(builder->script)) {
        Call call = script_get(builder->script, builder->checkpoint_length++);
        interpret_call(builder->checkpoint, &call);
    }
    state_assign(builder->state, builder->checkpoint);
    builder->met_overflow = true;
}

bool script_builder_add(ScriptBuilder *builder, Call *call) {
    if (builder->effects[call->op->index].left_out)
        return false;
    const Step step = interpret_call(builder->state, call);
    if (step == STEP_OVERFLOW)
        undo_overflow(builder);
    if (step != STEP_DONE)
        return false;
    script_append(builder->script, call);
    OpEffects *effects = &builder->effects[call->op->index];
    const Number size = call->op->mutates ? state_size(builder->state) : builder->size;
    effects->calls++;
    effects->raised += size > builder->size;
    effects->lowered += size < builder->size;
    effects->clears |= builder->size - size > (Number)builder->description->variables->len;
    if (call->op->requirement)
        effects->last = *call;
    builder->size = size;
    return true;
}

/* An element, or a position, of one of the variables; false if that is an empty collection. */
static bool draw_from_state(GRand *random, const State *state, Draw draw, Number *number) {
    const size_t count = state->description->variables->len, slot = draw_below(random, count);
    if (count == 0)
        return false;
    const Variable *variable = description_variable(state->description, slot);
    const Store *store = &state->stores[slot];
    if (variable->shape == SHAPE_SCALAR) {
        /* Its negative is what makes an unsigned sum wrap to about 0. */
        *number =
            (draw_below(random, 4) ? 1 : -1) * store->scalar + (Number)draw_below(random, 3) - 1;
        return true;
    }
    const size_t positions = store->n_entries + (draw == DRAW_INDEX);
    if (positions == 0)
        return false;
    const size_t ends[] = {0, positions - 1, MAX(positions, 2) - 2};
    const size_t end = draw_below(random, 2 * G_N_ELEMENTS(ends));
    const size_t index = end < G_N_ELEMENTS(ends) ? ends[end] : draw_below(random, positions);
    *number = draw == DRAW_INDEX ? (Number)index : store_element(store, variable, index);
    return true;
}

static Number draw_argument(ValuePool *pool, const State *state, const Type *type, Draw draw) {
    GRand *random = pool->random;
    Number number = 0;
    if (draw == DRAW_FRESH)
        number = value_pool_fresh(pool);
    else if (draw == DRAW_EDGE)
        return draw_edge(type, draw_among(random, pool->generator->boundaries->edges));
    else if (draw == DRAW_FEW || !draw_from_state(random, state, draw, &number))
        /* A pool's values may all fall on one flag or member. */
        number = type_is_choice(type) && g_rand_boolean(random)
                     ? g_rand_int(random)
                     : pool->values[draw_below(random, pool->count)];
    return draw == DRAW_FEW ? draw_lookalike(random, type, number) : type_draw(type, number);
}

Call script_builder_draw(ScriptBuilder *builder, const Operation *op, const DrawPlan *plan) {
    Call call = {.op = op};
    for (size_t i = 0; i < op->n_args; i++)
        call.values[i] =
            draw_argument(&builder->pool, builder->state, op->fields[i].type, plan->draws[i]);
    return call;
}

DrawPlan script_builder_plan(ScriptBuilder *builder, const Operation *op, Draw usual,
                             size_t rarely) {
    DrawPlan plan = {0};
    for (size_t i = 0; i < op->n_args; i++)
        plan.draws[i] = draw_below(builder->value_random, rarely)
                            ? usual
                            : (Draw)draw_below(builder->value_random, DRAW_KINDS);
    return plan;
}

static bool meet_requires(ScriptBuilder *builder, Call *call) {
    const Operation *op = call->op;
    const OpEffects *effects = &builder->effects[op->index];
    if (!op->requirement || !expr_contains(op->requirement, EXPR_LOCAL))
        return true;
    for (size_t i = 0; i < (effects->calls ? ATTEMPTS : FIRST_ATTEMPTS); i++) {
        if (argument_search(builder->value_random, builder->state, call, op->requirement, true))
            return true;
        const DrawPlan any = script_builder_plan(builder, op, DRAW_FEW, 1);
        *call = script_builder_draw(builder, op, &any);
    }
    if (effects->calls)
        *call = effects->last;
    return effects->calls > 0;
}

bool script_builder_add_near(ScriptBuilder *builder, Call *call) {
    return meet_requires(builder, call) && script_builder_add(builder, call);
}

bool script_builder_call(ScriptBuilder *builder, const Operation *op, const DrawPlan *plan) {
    Call call = script_builder_draw(builder, op, plan);
    return script_builder_add_near(builder, &call);
}

bool script_builder_flip(ScriptBuilder *builder, const Operation *op) {
    const GPtrArray *branches = builder->generator->boundaries->branches[op->index];
    Call call = script_builder_draw(builder, op, &(DrawPlan){0});
    if (branches->len) {
        const Expr *test =
            g_ptr_array_index(branches, draw_below(builder->value_random, branches->len));
        argument_search(builder->value_random, builder->state, &call, test,
                        !interpret_expr(test, builder->state, call.values, NULL));
    }
    return script_builder_add_near(builder, &call);
}
