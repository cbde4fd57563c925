/* Tells the functions that show how the object is stored from those that show what it holds. The
 * first would make nearly every pair `false`, though no caller depends on them. */
#include "harness/explore/trial/steps.h"

enum {
    KEYS_ASKED = 6,
    LARGE_FILL = 200, /* enough for most tables to grow */
};

/* Two keys that are written in both orders, after a fill with others. */
typedef struct {
    Number fill, first, second;
} Swap;

/* Among so many, some collide under the made-up hash or in a small table, and some do not. The
 * keys are among those that are asked about. */
enum { SWAPS = 90, SWAP_FILLS = 6, BULK_SWAPS = 4 };

static Swap swap_at(size_t index) {
    const Number first = 1 + (Number)index % (KEYS_ASKED - 1),
                 round = (Number)index / (KEYS_ASKED - 1);
    const Number fill = round % SWAP_FILLS;
    return (Swap){fill * fill / 2, first,
                  round < SWAP_FILLS ? first % (KEYS_ASKED - 1) + 1
                                     : KEYS_ASKED + (Number)index / 3};
}

/* The first few swaps are of many keys at once: in the second order they are scattered. */
static void add_writes(Experiment *experiment, size_t index, bool second_order) {
    enum { FAR_KEYS = 50, STRIDE = 5 };
    static const Number counts[BULK_SWAPS] = {7, 13, 31, 61}; /* prime, so STRIDE meets every key */
    if (index < BULK_SWAPS) {
        for (Number i = 1; i <= counts[index]; i++)
            experiment_fill(experiment, second_order ? i * STRIDE % counts[index] + 1 : i, 1);
        return;
    }
    const Swap swap = swap_at(index);
    experiment_fill(experiment, FAR_KEYS, (size_t)swap.fill);
    experiment_fill(experiment, second_order ? swap.second : swap.first, 1);
    experiment_fill(experiment, second_order ? swap.first : swap.second, 1);
}

/* Positions and the members of an enum vary too, since one of them may choose an order. */
static void add_questions(Experiment *experiment, size_t function, const Operation *op) {
    for (size_t key = 0; key < (op->n_args ? KEYS_ASKED : 1); key++) {
        Call call = call_with_key(op, (Number)key);
        for (size_t i = 0; i < op->n_args; i++) {
            const Type *type = op->fields[i].type;
            if (type->n_members)
                call.values[i] = type->members[key % type->n_members].value;
            else if (name_is_index(op->fields[i].name))
                call.values[i] = type_draw(type, (Number)key);
        }
        experiment_add_guarded(experiment, function, call);
    }
}

/* Whether its results are what the container is for, whatever they depend on. */
static bool is_basic(const Trial *trial, size_t function) {
    const ProposedFunction *proposed = proposal_function(trial->proposal, function);
    const Operation *op = trial_op(trial, function);
    if (op == trial->reader || op == trial->writer || (int)function == trial->decision->counter)
        return true;
    return proposed->is_core && proposed->purpose != PURPOSE_COUNT &&
           (name_word_count(proposed->name) == 1 || op == NULL || op->n_args == 0 ||
            name_has_word(proposed->name, WORDS("at", "nth")));
}

/* Asks the basic operations about everything, which may empty the object. */
static void add_core_questions(Experiment *experiment, size_t except) {
    const Trial *trial = experiment->trial;
    for (size_t round = 0; round < 2; round++)
        for (size_t i = 0; i < trial->n_functions; i++) {
            const ProposedFunction *function = proposal_function(trial->proposal, i);
            if (i != except && is_basic(trial, i) && trial_op(trial, i) &&
                (round
                     ? function->purpose != PURPOSE_INSERT
                     : function->purpose != PURPOSE_INSERT && function->purpose != PURPOSE_REMOVE))
                add_questions(experiment, i, trial_op(trial, i));
        }
}

/* Of the swaps whose order the core cannot tell, how many there are, and how many `op` tells. */
typedef struct {
    size_t hidden, shown;
} OrderCounts;

static OrderCounts count_orders(Trial *trial, size_t function, const Operation *op) {
    size_t marks[SWAPS][2][3];
    g_auto(Experiment) experiment = experiment_new(trial);
    for (size_t i = 0; i < SWAPS; i++)
        for (size_t order = 0; order < 2; order++) {
            experiment_object(&experiment);
            add_writes(&experiment, i, order);
            marks[i][order][0] = script_length(experiment.script);
            add_questions(&experiment, function, op);
            marks[i][order][1] = script_length(experiment.script);
            add_core_questions(&experiment, function);
            marks[i][order][2] = script_length(experiment.script);
        }
    experiment_run(&experiment);
    OrderCounts counts = {0};
    for (size_t i = 0; i < SWAPS && marks[i][1][2] <= experiment.failed_at; i++) {
        const size_t *one = marks[i][0], *other = marks[i][1];
        const bool shown = !experiment_agrees(&experiment, one[0], other[0], one[1] - one[0]);
        /* After a fill, even the order of inserting may not show in the few calls that are made. */
        if (experiment_agrees(&experiment, one[1], other[1], one[2] - one[1]) &&
            (shown || (i >= BULK_SWAPS && swap_at(i).fill == 0))) {
            counts.hidden++;
            counts.shown += shown;
        }
    }
    return counts;
}

/* What calling a function does, as far as a few objects show. */
typedef struct {
    bool changes_contents, varies;
} Effects;

static Effects find_effects(Trial *trial, size_t function, const Operation *op) {
    static const size_t fills[] = {1, 3, LARGE_FILL};
    Effects effects = {0};
    g_autoptr(Script) first_answers = NULL;
    for (size_t i = 0; i < G_N_ELEMENTS(fills); i++) {
        g_auto(Experiment) experiment = experiment_new(trial);
        experiment_fill(&experiment, 1, fills[i]);
        const size_t asked = script_length(experiment.script);
        add_questions(&experiment, function, op);
        const size_t after = script_length(experiment.script);
        add_core_questions(&experiment, function);
        const size_t count = script_length(experiment.script) - after;
        experiment_object(&experiment);
        experiment_fill(&experiment, 1, fills[i]);
        add_core_questions(&experiment, function);
        if (!experiment_run(&experiment))
            continue;
        effects.changes_contents |=
            !experiment_agrees(&experiment, after, script_length(experiment.script) - count, count);
        const bool is_first = !first_answers;
        first_answers = is_first ? script_new() : first_answers;
        for (size_t j = asked; j < after; j++) {
            const Call call = experiment_call(&experiment, j),
                       earlier = is_first ? call : script_get(first_answers, j - asked);
            effects.varies |= !call_same_results(&call, &earlier);
            if (is_first)
                script_append(first_answers, &call);
        }
    }
    return effects;
}

static bool shows_layout(Trial *trial, size_t function, const Operation *op, Effects effects) {
    const ProposedFunction *proposed = proposal_function(trial->proposal, function);
    if (proposed->declaration->type->kind == C_FLOATING)
        return !effects.changes_contents;
    if (is_basic(trial, function) || !trial->writer)
        return false;
    /* One that answers differently by its arguments, like a histogram's `bucket(i)`, may well show
     * the contents, so its name is not enough. */
    if (name_suggests_layout(proposed->name) && !effects.changes_contents &&
        (op->n_args == 0 || !effects.varies || name_suggests_resizing(proposed->name)))
        return effects.varies || op->n_args > 0 || name_suggests_resizing(proposed->name);
    /* What shows the order of every two writes shows the order of inserting, and callers know it.
     */
    const OrderCounts counts =
        trial->is_keyed ? count_orders(trial, function, op) : (OrderCounts){0};
    return counts.shown > 0 && counts.shown < counts.hidden;
}

/* A callback's answer may decide what is removed, and then the answer that removes says more. */
static void prefer_changing_visit(Trial *trial, size_t function) {
    FunctionDecision *decided = &trial->decision->functions[function];
    const GPtrArray *variants = proposal_function(trial->proposal, function)->variants;
    for (guint i = 0; i < variants->len; i++) {
        const Operation *op = trial_variant_op(trial, function, i);
        if (op && i != decided->variant && find_effects(trial, function, op).changes_contents)
            decided->variant = i;
    }
}

/* Compared as a bag, a visit hides an order; that is right only where the order is an accident. */
static bool visit_order_matters(Trial *trial, size_t function) {
    const OrderCounts counts = count_orders(
        trial, function,
        g_hash_table_lookup(trial->harness->variants, trial_variant(trial, function)->in_order));
    if (counts.shown == counts.hidden)
        return counts.hidden == 0 || !trial->is_keyed;
    return counts.shown == 0 && trial_constructor(trial)->convention.style == ITEMS_ORDERED;
}

/* Whether a pointer is null tells all where a set is asked about a key, or room is allocated. Where
 * it points at a value, comparing no more would make calls seem to commute that do not. */
static bool hides_its_result(const Trial *trial, size_t function) {
    const ProposedFunction *proposed = proposal_function(trial->proposal, function);
    const Operation *op = trial_op(trial, function);
    const bool asks_a_set =
        trial->is_keyed && trial->writer && trial->writer->n_args == 1 && op->n_args > 0;
    return trial_variant(trial, function)->sees_null_only && !asks_a_set && op != trial->writer &&
           proposed->purpose != PURPOSE_INSERT && !trial_variant(trial, function)->must_write &&
           !name_has_word(proposed->name, WORDS("alloc", "allocate", "acquire", "new", "open"));
}

static void classify(Trial *trial, size_t function) {
    FunctionDecision *decided = &trial->decision->functions[function];
    if (trial_variant(trial, function)->in_order)
        prefer_changing_visit(trial, function);
    const Operation *op = trial_op(trial, function);
    const Effects effects = find_effects(trial, function, op);
    if (hides_its_result(trial, function))
        trial_leave_out(trial, function,
                        "it gives back a pointer to something that spex cannot read");
    else if (shows_layout(trial, function, op, effects))
        decided->fate = FUNCTION_LAYOUT;
    else if (trial_variant(trial, function)->in_order)
        decided->in_order = visit_order_matters(trial, function);
}

void set_aside_layout(Trial *trial) {
    for (size_t i = 0; i < trial->n_functions && !trial_is_late(trial); i++)
        if (proposal_function(trial->proposal, i)->declaration && trial_op(trial, i))
            classify(trial, i);
}

/* The writer's last argument is the value, or the item itself. */
bool written_values_show(Trial *trial) {
    const Operation *writer = trial->writer;
    bool shows = !writer || writer->n_args == 0;
    for (size_t i = 0; !shows && i < trial->n_functions; i++) {
        const Operation *op =
            trial->decision->functions[i].fate == FUNCTION_OPERATION ? trial_op(trial, i) : NULL;
        size_t asked[2], last = writer->n_args - 1;
        if (!op)
            continue;
        while (last > 0 && name_is_index(writer->fields[last].name))
            last--;
        g_auto(Experiment) experiment = experiment_new(trial);
        for (size_t side = 0; side < 2; side++) {
            Call call = call_with_key(writer, 1);
            call.values[last] =
                type_mutate(writer->fields[last].type, call.values[last], (Number)side);
            experiment_object(&experiment);
            asked[side] = experiment_add(&experiment, call) + 1;
            add_questions(&experiment, i, op);
        }
        shows = experiment_run(&experiment) &&
                !experiment_agrees(&experiment, asked[0], asked[1],
                                   script_length(experiment.script) - asked[1]);
    }
    return shows;
}
