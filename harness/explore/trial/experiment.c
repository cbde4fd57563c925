#include "harness/explore/trial/experiment.h"

#include "ops/lang/types/bytes.h"
#include "ops/run/interpret.h"

#include <signal.h>

const Operation *trial_variant_op(const Trial *trial, size_t function, guint variant) {
    const CallVariant *proposed =
        g_ptr_array_index(proposal_function(trial->proposal, function)->variants, variant);
    const Operation *op = g_hash_table_lookup(trial->harness->variants, proposed);
    return op && proposed->constructors >> trial->decision->constructor & 1 &&
                   !candidate_failure(trial->harness, op)
               ? op
               : NULL;
}

const Operation *trial_op(const Trial *trial, size_t function) {
    const FunctionDecision *decided = &trial->decision->functions[function];
    return decided->fate == FUNCTION_LEFT_OUT || trial->is_faulty[function]
               ? NULL
               : trial_variant_op(trial, function, decided->variant);
}

const CallVariant *trial_variant(const Trial *trial, size_t function) {
    return g_ptr_array_index(proposal_function(trial->proposal, function)->variants,
                             trial->decision->functions[function].variant);
}

void trial_leave_out(const Trial *trial, size_t function, const char *reason) {
    FunctionDecision *decided = &trial->decision->functions[function];
    *decided = (FunctionDecision){.fate = FUNCTION_LEFT_OUT};
    g_strlcpy(decided->reason, reason, sizeof decided->reason);
}

const char *trial_fault_text(TrialFault fault) {
    switch (fault) {
    case FAULT_NONE:
        break;
    case FAULT_CRASH:
        return "it crashes";
    case FAULT_BLOCKS:
        return "it blocks";
    case FAULT_COSTLY:
        return "it takes too much time or memory";
    case FAULT_UNSTEADY:
        return "its results depend on addresses or on memory that was never written";
    case FAULT_FOREIGN:
        return "it gives back a pointer that no operation put in";
    }
    return "it never gives anything back";
}

Experiment experiment_new(Trial *trial) {
    Experiment experiment = {.trial = trial, .script = script_new()};
    experiment_object(&experiment);
    return experiment;
}

void experiment_clear(Experiment *experiment) {
    script_free(experiment->script);
    g_free(experiment->made);
}

size_t experiment_add(Experiment *experiment, Call call) {
    script_append(experiment->script, &call);
    return script_length(experiment->script) - 1;
}

void experiment_object(Experiment *experiment) {
    const Trial *trial = experiment->trial;
    experiment_add(experiment, (Call){trial->harness->constructors[trial->decision->constructor],
                                      {false, trial->decision->overruns > 0}});
}

Call call_with_key(const Operation *op, Number key) {
    Call call = {.op = op};
    for (size_t i = 0; i < op->n_args; i++) {
        const Type *type = op->fields[i].type;
        const bool is_position =
            op->n_args > 1 && type->sort == SORT_INT && name_is_index(op->fields[i].name);
        call.values[i] = type->n_members                          ? type->members[0].value
                         : type->sort == SORT_BOOL || is_position ? 0
                                                                  : type_draw(type, key);
    }
    return call;
}

bool call_is_allowed(const Call *call) {
    return !call->op->requirement ||
           interpret_expr(call->op->requirement, NULL, call->values, NULL);
}

void experiment_fill(Experiment *experiment, Number first, size_t count) {
    for (size_t i = 0; experiment->trial->writer && i < count; i++)
        experiment_add(experiment, call_with_key(experiment->trial->writer, first + (Number)i));
}

void experiment_finish(Experiment *experiment) {
    const Trial *trial = experiment->trial;
    /* Before this, the object may be empty, which the reader may not allow. */
    experiment_fill(experiment, 1, 1);
    if (trial->reader && trial->is_keyed)
        experiment_add(experiment, call_with_key(trial->reader, 1));
    if (trial->destructor)
        experiment_add(experiment, (Call){.op = trial->destructor});
}

static bool within_bounds(const Call *call, const FunctionDecision *decided) {
    for (size_t i = 0; i < call->op->n_args; i++) {
        const ArgumentBounds *bounds = &decided->bounds[i];
        const Number value = call->op->fields[i].type->sort == SORT_BYTES
                                 ? (Number)bytes_size(call->values[i])
                                 : call->values[i];
        if ((bounds->has_least && value < bounds->least) ||
            (bounds->has_greatest && value > bounds->greatest))
            return false;
    }
    return true;
}

bool experiment_add_guarded(Experiment *experiment, size_t function, Call call) {
    const Trial *trial = experiment->trial;
    const Decision *decision = trial->decision;
    const FunctionDecision *decided = &decision->functions[function];
    if (!call_is_allowed(&call) || !within_bounds(&call, decided))
        return false;
    Number low = decided->needs_item, high = decided->full_at ? decided->full_at : G_MAXINT64;
    for (size_t i = 0; i < call.op->n_args; i++)
        if (decided->bounds[i].index != INDEX_FREE)
            low = MAX(low, call.values[i] + (decided->bounds[i].index == INDEX_BELOW_COUNT));
    if (low > 0 || decided->full_at) {
        const size_t counter = (size_t)decision->counter;
        experiment_add(
            experiment,
            (Call){.op = trial_variant_op(trial, counter, decision->functions[counter].variant)});
        experiment_add(experiment,
                       decision->counts_emptiness
                           ? (Call){trial->harness->check, {0, 1}}
                           : (Call){trial->harness->check, {MIN(low, G_MAXINT64), high}});
    }
    experiment_add(experiment, call);
    return true;
}

static TrialFault fault_of(const Outcome *outcome) {
    if (!outcome_is_fatal(outcome))
        return FAULT_NONE;
    if (outcome->kind == OUTCOME_HANG)
        return outcome->code == HANG_BLOCKED ? FAULT_BLOCKS : FAULT_COSTLY;
    return outcome->kind == OUTCOME_EXIT && outcome->code == STATUS_OVER_BUDGET ? FAULT_COSTLY
                                                                                : FAULT_CRASH;
}

static bool has_foreign_result(const Call *call) {
    for (size_t i = call->op->n_args; i < call->op->n_fields; i++) {
        const Type *type = call->op->fields[i].type;
        if ((type->sort == SORT_POINTER || type == item_number_type()) &&
            !type_holds(type, call->values[i]))
            return true;
    }
    return false;
}

bool experiment_run(Experiment *experiment) {
    Trial *trial = experiment->trial;
    experiment->made = g_renew(bool, experiment->made, script_length(experiment->script) + 1);
    Run run = {.script = experiment->script, .made = experiment->made};
    const bool ran =
        !trial->error && runner_run(trial->runner, &run, 1, trial->mode, &trial->error);
    experiment->fault = ran ? fault_of(&run.outcome) : FAULT_CRASH;
    experiment->failed_at = run.outcome.calls;
    experiment->was_refused = experiment->fault == FAULT_BLOCKS ||
                              (run.outcome.kind == OUTCOME_CRASH && run.outcome.code == SIGABRT);
    for (size_t i = 0; i < experiment->failed_at; i++) {
        const Call call = experiment_call(experiment, i);
        if (has_foreign_result(&call)) {
            experiment->fault = FAULT_FOREIGN;
            experiment->failed_at = i;
        }
    }
    return experiment->fault == FAULT_NONE;
}

bool experiment_run_twice(Experiment *experiment) {
    const Trial *trial = experiment->trial;
    g_auto(Experiment)
        other = {.trial = experiment->trial, .script = script_copy(experiment->script)};
    for (size_t i = 0; i < script_length(other.script); i++)
        if (script_at(other.script, i).op ==
            trial->harness->constructors[trial->decision->constructor])
            script_at(other.script, i).values[0] = true;
    experiment_run(experiment);
    /* A call that failed is not waited for again. */
    script_truncate(other.script, experiment->failed_at);
    if (!experiment_run(&other)) {
        experiment->fault = other.fault;
        experiment->failed_at = other.failed_at;
    }
    for (size_t i = 0; i < experiment->failed_at; i++) {
        const Call first = experiment_call(experiment, i), second = experiment_call(&other, i);
        if (!call_same_results(&first, &second)) {
            experiment->fault = FAULT_UNSTEADY;
            experiment->failed_at = i;
        }
    }
    return experiment->fault == FAULT_NONE;
}

bool experiment_agrees(const Experiment *experiment, size_t one, size_t other, size_t count) {
    for (size_t i = 0; i < count; i++) {
        const Call first = experiment_call(experiment, one + i),
                   second = experiment_call(experiment, other + i);
        if (!call_same_results(&first, &second))
            return false;
    }
    return true;
}
