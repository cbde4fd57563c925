/* Tells the functions that show how the object is stored from those that show what it holds. The
 * first would make nearly every pair `false`, though no caller depends on them. */
#include "harness/explore/trial/steps.h"

enum {
    KEYS_ASKED = 6,
    LARGE_FILL = 200, /* enough for most tables to grow */
};

/* Keys that are written in both orders after a fill. Some collide under the made-up hash, some
 * under a small table's, and some under neither. */
static const struct {
    int fill, first, second;
} swaps[] = {{0, 1, 2}, {0, 3, 4}, {0, 2, 4}, {0, 1, 5},  {0, 1, 17}, {0, 2, 34}, {0, 4, 5},
             {1, 1, 2}, {1, 3, 5}, {2, 1, 4}, {9, 1, 2},  {9, 3, 4},  {9, 2, 5},  {40, 1, 2}, {40, 3, 5}};

static void add_questions(Experiment *experiment, size_t function, const Operation *op) {
    for (Number key = 0; key < (op->n_args ? KEYS_ASKED : 1); key++) {
        Call call = call_with_key(op, key);
        for (size_t i = 0; i < op->n_args; i++)
            call.values[i] = name_is_index(op->fields[i].name) ? type_draw(op->fields[i].type, key) : call.values[i];
        experiment_add_guarded(experiment, function, call);
    }
}

/* Asks the core operations about everything, which may empty the object. */
static void add_core_questions(Experiment *experiment, size_t except) {
    const Trial *trial = experiment->trial;
    for (size_t round = 0; round < 2; round++)
        for (size_t i = 0; i < trial->n_functions; i++) {
            const ProposedFunction *function = proposal_function(trial->proposal, i);
            if (i != except && function->is_core && trial_op(trial, i) && (round ? function->purpose != PURPOSE_INSERT : function->purpose != PURPOSE_INSERT && function->purpose != PURPOSE_REMOVE))
                add_questions(experiment, i, trial_op(trial, i));
        }
}

/* Of the swaps whose order the core cannot tell, how many there are, and how many `op` tells. */
typedef struct {
    size_t hidden, shown;
} OrderCounts;

static OrderCounts count_orders(Trial *trial, size_t function, const Operation *op) {
    enum { FAR_KEYS = 50 };
    size_t marks[G_N_ELEMENTS(swaps)][2][3];
    g_auto(Experiment) experiment = experiment_new(trial);
    for (size_t i = 0; i < G_N_ELEMENTS(swaps); i++)
        for (size_t order = 0; order < 2; order++) {
            experiment_object(&experiment);
            experiment_fill(&experiment, FAR_KEYS, (size_t)swaps[i].fill);
            experiment_fill(&experiment, order ? swaps[i].second : swaps[i].first, 1);
            experiment_fill(&experiment, order ? swaps[i].first : swaps[i].second, 1);
            marks[i][order][0] = script_length(experiment.script);
            add_questions(&experiment, function, op);
            marks[i][order][1] = script_length(experiment.script);
            add_core_questions(&experiment, function);
            marks[i][order][2] = script_length(experiment.script);
        }
    experiment_run(&experiment);
    OrderCounts counts = {0};
    for (size_t i = 0; i < G_N_ELEMENTS(swaps) && marks[i][1][2] <= experiment.failed_at; i++) {
        const size_t *one = marks[i][0], *other = marks[i][1];
        const bool shown = !experiment_agrees(&experiment, one[0], other[0], one[1] - one[0]);
        /* After a fill, even the order of inserting may not show in the few calls that are made. */
        if (experiment_agrees(&experiment, one[1], other[1], one[2] - one[1]) && (shown || swaps[i].fill == 0)) {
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
        effects.changes_contents |= !experiment_agrees(&experiment, after, script_length(experiment.script) - count, count);
        const bool is_first = !first_answers;
        first_answers = is_first ? script_new() : first_answers;
        for (size_t j = asked; j < after; j++) {
            const Call call = experiment_call(&experiment, j), earlier = is_first ? call : script_get(first_answers, j - asked);
            effects.varies |= !call_same_results(&call, &earlier);
            if (is_first)
                script_append(first_answers, &call);
        }
    }
    return effects;
}

static bool shows_layout(Trial *trial, size_t function, const Operation *op) {
    const ProposedFunction *proposed = proposal_function(trial->proposal, function);
    if (proposed->declaration->type->kind == C_FLOATING)
        return !find_effects(trial, function, op).changes_contents;
    if (proposed->is_core || (int)function == trial->decision->counter || op == trial->reader || op == trial->writer)
        return false;
    const Effects effects = find_effects(trial, function, op);
    if (effects.changes_contents)
        return false;
    if (name_suggests_layout(proposed->name))
        return effects.varies || op->n_args > 0 || name_has_word(proposed->name, WORDS("shrink", "trim", "rehash", "rebuild", "compact", "optimize", "optimise", "compression"));
    /* What shows the order of every two writes shows the order of inserting, and callers know it. */
    const OrderCounts counts = count_orders(trial, function, op);
    return trial->is_keyed && counts.shown > 0 && counts.shown < counts.hidden;
}

void set_aside_layout(Trial *trial) {
    for (size_t i = 0; trial->writer && i < trial->n_functions && !trial_is_late(trial); i++) {
        const Operation *op = proposal_function(trial->proposal, i)->declaration ? trial_op(trial, i) : NULL;
        FunctionDecision *decided = &trial->decision->functions[i];
        if (op && shows_layout(trial, i, op)) {
            decided->fate = FUNCTION_LAYOUT;
        } else if (op && !trial->is_keyed && trial_variant(trial, i)->in_order) {
            const OrderCounts counts = count_orders(trial, i, g_hash_table_lookup(trial->harness->variants, trial_variant(trial, i)->in_order));
            decided->in_order = counts.shown == counts.hidden;
        }
    }
}
