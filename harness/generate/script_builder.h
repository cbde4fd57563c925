/* Writes an audit's scripts, running the model as it goes, so that no call is ever forbidden. */
#pragma once

#include "harness/generate/value_pool.h"
#include "ops/run/state.h"

/* What an operation has been seen to do to the state's size: the total size of its collections or,
 * if it has none, how far its scalars are from their initial values. */
typedef struct {
    size_t calls, raised, lowered;
    bool clears;   /* one call has taken several elements away */
    Call last;     /* that met its `requires`, if `calls` is not 0 */
    bool left_out; /* none of its calls is added */
} OpEffects;

static inline bool op_effects_fill(const OpEffects *effects) {
    return effects->raised > 0 && effects->raised >= effects->lowered;
}

/* One that gives no result and changes nothing in the model, such as `compact`, is there for what
 * it does to the object all the same. */
static inline bool operation_may_act(const Operation *op) {
    return op->mutates || op->n_fields == op->n_args;
}

typedef struct {
    const Description *description;
    const Generator *generator;
    GRand *op_random, *value_random; /* apart, so that no pattern in one shows in the other */
    OpEffects *effects;              /* for each operation */
    bool met_overflow;

    Script *script;
    ValuePool pool;
    State *state;
    Number size; /* of `state`, as for OpEffects */
    State *initial;
    State *checkpoint; /* the state after `checkpoint_length` calls, to undo an overflow with */
    size_t checkpoint_length;
} ScriptBuilder;

typedef enum {
    DRAW_FEW, /* one of the pool's recurring values */
    DRAW_FRESH,
    DRAW_HELD,  /* an element or key that the state holds, or a value near one of its scalars */
    DRAW_INDEX, /* from 0 to the size of a collection, often at an end */
    DRAW_EDGE,
    DRAW_KINDS
} Draw;

/* How each argument of a call is drawn. */
typedef struct {
    Draw draws[FIELDS_MAX];
} DrawPlan;

/* Lives in `arena`. */
ScriptBuilder *script_builder_new(Arena *arena, const Description *description, guint64 seed);

/* Only the values and the series of `pool` need be set. */
void script_builder_begin(ScriptBuilder *builder, ValuePool pool);
/* The script since script_builder_begin, with the model's results. The caller frees it. */
Script *script_builder_end(ScriptBuilder *builder);

/* These return whether a call was added. None is if it is forbidden, or overflows. */
bool script_builder_add(ScriptBuilder *builder, Call *call);
/* Departs from the plan where that is needed to meet `requires`. */
bool script_builder_call(ScriptBuilder *builder, const Operation *op, const DrawPlan *plan);
/* The same for a call that is drawn already. */
bool script_builder_add_near(ScriptBuilder *builder, Call *call);
/* Has the arguments flip one of the tests in the model, if it can. */
bool script_builder_flip(ScriptBuilder *builder, const Operation *op);

/* A call that is not yet added. */
Call script_builder_draw(ScriptBuilder *builder, const Operation *op, const DrawPlan *plan);
/* Each argument is drawn as `usual`, but for one in `rarely`, which is drawn in any way. */
DrawPlan script_builder_plan(ScriptBuilder *builder, const Operation *op, Draw usual,
                             size_t rarely);
