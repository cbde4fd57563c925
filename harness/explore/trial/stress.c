/* Tries the functions together, since some fail only after others, or only now and then. */
#include "harness/explore/trial/steps.h"
#include "harness/generate/draw.h"

enum {
    /* So many objects pass, each with up to so many calls, before the functions are taken to work.
     */
    ROUNDS = 12,
    OBJECTS_A_ROUND = 8,
    CALLS_MAX = 80,
    FEW_VALUES = 6,
};

typedef struct {
    size_t function;
    Call call;
} PlannedCall;

typedef struct {
    Trial *trial;
    const GArray *constants;
    GRand *random;
    GHashTable *answers; /* from the text of a call to that of its first results */
    bool is_alive;
} Stress;

static Value draw_value(const Stress *stress, const Type *type, bool is_plain) {
    enum { SOME_DOZENS = 70 };
    const size_t choice = draw_below(stress->random, is_plain ? 8 : 12);
    if (type_is_choice(type))
        return draw_choice(stress->random, type);
    if (choice < 7)
        return type_draw(type, (Number)draw_below(stress->random, FEW_VALUES));
    if (choice < 9)
        return type_draw(type, (Number)draw_below(stress->random, SOME_DOZENS));
    if (choice == 9 && stress->constants->len)
        return type_draw(type, draw_among(stress->random, stress->constants));
    return type_draw(type, g_rand_int(stress->random) >> draw_below(stress->random, 32));
}

/* Each plan favours a few functions, so that not all of them keep undoing each other. */
static GArray *plan_calls(const Stress *stress, bool is_plain) {
    const Trial *trial = stress->trial;
    g_autoptr(GArray) functions = g_array_new(FALSE, FALSE, sizeof(size_t));
    for (size_t i = 0; i < trial->n_functions; i++) {
        const ProposedFunction *function = proposal_function(trial->proposal, i);
        const size_t weight = draw_below(stress->random, 3) +
                              (function->is_core && function->purpose == PURPOSE_INSERT ? 2 : 0);
        for (size_t j = 0; function->declaration && trial_op(trial, i) && j < weight; j++)
            g_array_append_val(functions, i);
    }
    GArray *plan = g_array_new(FALSE, FALSE, sizeof(PlannedCall));
    for (size_t count = functions->len ? 1 + draw_below(stress->random, CALLS_MAX) : 0; count > 0;
         count--) {
        PlannedCall planned = {.function = g_array_index(
                                   functions, size_t, draw_below(stress->random, functions->len))};
        planned.call.op = trial_op(trial, planned.function);
        for (size_t i = 0; i < planned.call.op->n_args; i++)
            planned.call.values[i] = draw_value(stress, planned.call.op->fields[i].type, is_plain);
        g_array_append_val(plan, planned);
    }
    return plan;
}

/* Appends the calls of the functions that are `used`, or with NULL of all, and ends the object. */
static void add_plan(Experiment *experiment, const GArray *plan, const bool *used) {
    ARRAY_FOR_EACH (const PlannedCall, planned, plan)
        if (!used || used[planned->function])
            experiment_add_guarded(experiment, planned->function, planned->call);
    if (experiment->trial->destructor)
        experiment_add(experiment, (Call){.op = experiment->trial->destructor});
}

static TrialFault fault_with(Trial *trial, const GArray *plan, const bool *used) {
    g_auto(Experiment) experiment = experiment_new(trial);
    add_plan(&experiment, plan, used);
    experiment_run_twice(&experiment);
    return experiment.fault;
}

/* A function that waits for an item, or fails once the last is gone, needs a guard. */
static bool guard_mends(Trial *trial, const GArray *plan, const bool *used, size_t function) {
    FunctionDecision *decided = &trial->decision->functions[function];
    if (trial->decision->counter < 0 || decided->needs_item ||
        proposal_function(trial->proposal, function)->purpose == PURPOSE_INSERT)
        return false;
    decided->needs_item = true;
    decided->needs_item = fault_with(trial, plan, used) == FAULT_NONE;
    return decided->needs_item;
}

/* Callbacks that the library chose itself follow the pointer to a key, though perhaps not at once.
 */
static bool null_keys_mend(Trial *trial, const GArray *plan, const bool *used) {
    g_autofree Decision *before = g_memdup2(trial->decision, sizeof *trial->decision);
    for (size_t i = 0; i < trial->n_functions; i++) {
        const Operation *op = trial_op(trial, i);
        if (op && op->n_args && op->fields[0].type->sort == SORT_POINTER && !op->requirement &&
            !name_has_word(op->fields[0].name, WORDS("value", "val")))
            trial->decision->functions[i].bounds[0] =
                (ArgumentBounds){.least = 1, .has_least = true};
    }
    const bool mends = fault_with(trial, plan, used) == FAULT_NONE;
    if (!mends)
        *trial->decision = *before;
    return mends;
}

/* A basic operation that reads a little too far works in real programs, so it is kept, and named.
 */
static bool padding_mends(Trial *trial, const GArray *plan, const bool *used, size_t function) {
    if (trial->decision->overruns || !proposal_function(trial->proposal, function)->is_core)
        return false;
    trial->decision->overruns = (int)function + 1;
    if (fault_with(trial, plan, used) != FAULT_NONE)
        trial->decision->overruns = 0;
    return trial->decision->overruns;
}

/* Finds the fewest functions that the failure needs, keeping the important ones in preference, and
 * blames the least important of them. */
static void blame(const Stress *stress, const GArray *plan, bool is_plain) {
    Trial *trial = stress->trial;
    bool used[PROPOSED_FUNCTIONS_MAX] = {false}, is_trusted = true;
    size_t culprit = trial->n_functions;
    ARRAY_FOR_EACH (const PlannedCall, planned, plan)
        used[planned->function] = true;
    TrialFault fault = fault_with(trial, plan, used);
    for (size_t i = trial->n_functions; fault != FAULT_NONE && i-- > 0;) {
        if (!used[i])
            continue;
        used[i] = false;
        const TrialFault without = fault_with(trial, plan, used);
        used[i] = without == FAULT_NONE;
        fault = used[i] ? fault : without;
        culprit = used[i] && culprit == trial->n_functions ? i : culprit;
        is_trusted &= !used[i] || trial_trusts_calls_of(trial, i);
    }
    /* What takes much memory only over many calls, or with large arguments, does no harm. */
    if (culprit == trial->n_functions ||
        (fault == FAULT_COSTLY &&
         (!is_plain || proposal_function(trial->proposal, culprit)->is_core)) ||
        guard_mends(trial, plan, used, culprit) || null_keys_mend(trial, plan, used) ||
        padding_mends(trial, plan, used, culprit))
        return;
    if (is_trusted && fault != FAULT_BLOCKS && fault != FAULT_FOREIGN) {
        trial->is_faulty[culprit] = true;
        return;
    }
    choose_variant(trial, culprit, trial->decision->functions[culprit].variant + 1);
    infer_guards(trial, culprit, stress->constants);
    /* To read less of a result would hide the failure, and mend nothing. */
    if (!trial_op(trial, culprit) || trial_variant(trial, culprit)->sees_null_only)
        trial_leave_out(trial, culprit,
                        arena_printf(trial->arena, "after some of the calls that spex made up, %s",
                                     trial_fault_text(fault)));
}

/* Constructors, destructors and the checks for guards are not the library's operations. */
static void note_answers(Stress *stress, const Experiment *experiment) {
    const Trial *trial = stress->trial;
    for (size_t i = 0; !stress->is_alive && i < experiment->failed_at; i++) {
        const Call call = experiment_call(experiment, i);
        if (!call.op->guard.text || !experiment->made[i])
            continue;
        GString *question = g_string_new(NULL), *answer = g_string_new(NULL);
        call_print(question, &call);
        call_print_results(answer, &call);
        char *key = arena_finish(trial->arena, question),
             *value = arena_finish(trial->arena, answer);
        const char *earlier = g_hash_table_lookup(stress->answers, key);
        stress->is_alive = earlier && !g_str_equal(earlier, value);
        g_hash_table_insert(stress->answers, key, value);
    }
}

static bool round_passes(Stress *stress, bool is_plain) {
    g_autoptr(GPtrArray) plans = g_ptr_array_new_with_free_func((GDestroyNotify)g_array_unref);
    size_t ends[OBJECTS_A_ROUND];
    g_auto(Experiment) experiment = experiment_new(stress->trial);
    for (size_t i = 0; i < OBJECTS_A_ROUND; i++) {
        g_ptr_array_add(plans, plan_calls(stress, is_plain));
        experiment_object(&experiment);
        add_plan(&experiment, g_ptr_array_index(plans, i), NULL);
        ends[i] = script_length(experiment.script);
    }
    if (experiment_run_twice(&experiment)) {
        note_answers(stress, &experiment);
        return true;
    }
    size_t failed = 0;
    while (failed + 1 < OBJECTS_A_ROUND && ends[failed] <= experiment.failed_at)
        failed++;
    blame(stress, g_ptr_array_index(plans, failed), is_plain);
    return false;
}

bool stress_operations(Trial *trial, const GArray *constants) {
    Stress stress = {trial, constants, draw_random_new(trial->arena, 1),
                     arena_table(trial->arena, g_str_hash, g_str_equal), false};
    /* A failure that blames nothing must not go on for ever. */
    size_t failures_left = ROUNDS + 2 * trial->n_functions;
    for (size_t passed = 0; passed < ROUNDS && failures_left > 0 && !trial_is_late(trial);) {
        const bool passes = round_passes(&stress, passed < ROUNDS * 2 / 3);
        passed += passes;
        failures_left -= !passes;
        /* What showed life may be what has just been left out. */
        stress.is_alive &= passes;
    }
    return stress.is_alive;
}
