#include "harness/audit/collisions.h"

#include "harness/generate/script_phases.h"

enum {
    CHAIN_MAX = 24, /* keys: past the 8 to 20 at which tables turn to another form, or grow */
    /* Candidates for the next key. There are more after a round in which none did better. */
    CANDIDATES_FEWEST = 48,
    CANDIDATES_MOST = 768,
    BUDGET = 6000,   /* as by search_cost, for all lookups of an operation */
    LOOKUPS_MAX = 3, /* operations that are each given a chain */
};

typedef struct {
    ScriptQueue *queue;
    const Operation *lookup;
    Value keys[CHAIN_MAX];
    size_t length;
} Chain;

/* Begins a script that adds the keys. Most of the values that recur are the first and the last. */
static void begin_chain(const Chain *chain) {
    ScriptBuilder *builder = chain->queue->builder;
    ValuePool pool = {.next = 1, .stride = 1};
    for (size_t i = 0; i < chain->length; i++)
        if (i < 2 || i + 2 >= chain->length || i == chain->length / 2)
            value_pool_add(&pool, chain->keys[i]);
    value_pool_add(&pool, 1);
    script_builder_begin(builder, pool);
    for (size_t i = 0; i < chain->length; i++)
        phase_add_key(builder, chain->lookup->fields[0].type, chain->keys[i]);
}

typedef struct {
    Value key;
    guint32 most, least; /* the work of its lookup, and of the cheapest one */
    guint64 cost;
} KeyChoice;

static bool choose_key(const Chain *chain, size_t candidates, KeyChoice *choice) {
    ScriptBuilder *builder = chain->queue->builder;
    g_autoptr(Trace) trace = trace_new(WATCH_WORK, 0);
    begin_chain(chain);
    const size_t first = script_length(builder->script);
    for (size_t i = 0; i < candidates; i++)
        phase_ask_about(builder, chain->lookup, g_rand_int(builder->value_random) >> 1);
    g_autoptr(Script) script = script_builder_end(builder);
    if (!script_queue_trace(chain->queue, script, trace))
        return false;
    *choice = (KeyChoice){.least = G_MAXUINT32, .cost = search_cost(trace)};
    for (size_t i = first; i < script_length(script); i++) {
        const Value key = script_at(script, i).values[0];
        bool is_new = true;
        for (size_t j = 0; j < chain->length; j++)
            is_new &= chain->keys[j] != key;
        choice->least = MIN(choice->least, trace_work(trace, i));
        if (is_new && trace_work(trace, i) > choice->most) {
            choice->key = key;
            choice->most = trace_work(trace, i);
        }
    }
    return choice->most > 0;
}

static void exercise(const Chain *chain, size_t way) {
    ScriptBuilder *builder = chain->queue->builder;
    begin_chain(chain);
    if (way % 3 == 0)
        phase_rewrite(builder, chain->keys, chain->length);
    else if (way % 3 == 1)
        phase_rewrite_behind_holes(builder);
    else
        phase_random_walk(builder, chain->length + CHAIN_MAX / 2);
    script_queue_finish(chain->queue);
}

/* Returns whether keys were seen to collide. The work for a key may differ for other reasons, such
 * as its length; in an empty object, those are all that there are. */
static bool climb(ScriptQueue *queue, const Operation *lookup) {
    Chain chain = {queue, .lookup = lookup};
    KeyChoice choice = {0};
    guint32 record = 0, spread_when_empty = 0;
    guint64 cost = 0;
    bool collides = false;
    for (size_t candidates = CANDIDATES_FEWEST;
         chain.length < CHAIN_MAX && cost < BUDGET && choose_key(&chain, candidates, &choice);) {
        if (chain.length == 0)
            spread_when_empty = choice.most - choice.least;
        collides |= choice.most - choice.least > spread_when_empty;
        candidates = choice.most > record ? MAX(candidates / 2, CANDIDATES_FEWEST)
                                          : MIN(2 * candidates, CANDIDATES_MOST);
        record = choice.most;
        cost += choice.cost;
        chain.keys[chain.length++] = choice.key;
        if (collides)
            exercise(&chain, chain.length);
    }
    for (size_t way = 0; collides && way < 6; way++)
        exercise(&chain, way);
    return collides;
}

/* One that can be asked about a key without adding it. */
static bool can_look_up(const ScriptBuilder *builder, const Operation *op, bool may_write) {
    const OpEffects *effects = &builder->effects[op->index];
    return op->n_args > 0 && !type_is_choice(op->fields[0].type) && effects->calls > 0 &&
           op->mutates == may_write && !effects->raised && !effects->clears;
}

void collisions_try(ScriptQueue *queue) {
    const Description *description = queue->builder->description;
    bool has_keys = false, collides = false;
    LIST_FOR_EACH (const Variable, variable, description->variables)
        has_keys |= variable->shape != SHAPE_SCALAR;
    size_t tried = 0;
    for (int may_write = 0; has_keys && may_write < 2 && tried == 0; may_write++)
        LIST_FOR_EACH (const Operation, op, description->operations)
            if (!collides && tried < LOOKUPS_MAX && can_look_up(queue->builder, op, may_write)) {
                collides = climb(queue, op);
                tried++;
            }
}
