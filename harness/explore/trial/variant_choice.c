/* Chooses how each function is called, and which one counts the items. */
#include "harness/explore/trial/steps.h"

#include <string.h>

enum { ITEMS = 3 }; /* in the object that a function is tried on; they fit the least made-up size */

/* What a few plain calls of a variant show. */
typedef struct {
    TrialFault fault;
    bool ends_object; /* the fault came after the call */
    bool writes;      /* it was seen to do what `must_write` or `must_give_item` asks */
    size_t answers;   /* how many different ones it gave */
    size_t hits;      /* how many of them began with a result other than 0 */

} Screening;

static bool writes_output(const Call *call, const char *name) {
    for (size_t i = call->op->n_args; i < call->op->n_fields; i++) {
        const char *field = call->op->fields[i].name;
        if (g_str_has_prefix(field, name) && strchr(".", field[strlen(name)]) &&
            call->values[i] != 0)
            return true;
    }
    return false;
}

/* With `at_zero`, integers are 0: they may be positions, which infer_guards will find out. */
static Screening screen(Trial *trial, const Operation *op, const CallVariant *variant,
                        bool at_zero) {
    static const struct {
        int first, count, key;
    } cases[] = {{1, ITEMS, 1}, {1, ITEMS, 2}, {1, ITEMS - 1, ITEMS + 1}, {2, ITEMS, 2}, {1, 1, 1}};
    size_t places[G_N_ELEMENTS(cases)];
    g_auto(Experiment) experiment = experiment_new(trial);
    for (size_t i = 0; i < G_N_ELEMENTS(cases); i++) {
        Call call = call_with_key(op, cases[i].key);
        for (size_t j = 0; at_zero && j < op->n_args; j++)
            call.values[j] = op->fields[j].type->sort == SORT_INT &&
                                     op->fields[j].type != item_number_type() &&
                                     !op->fields[j].type->n_members
                                 ? 0
                                 : call.values[j];
        if (i > 0)
            experiment_object(&experiment);
        experiment_fill(&experiment, cases[i].first, (size_t)cases[i].count);
        places[i] = experiment_add(&experiment, call);
        experiment_finish(&experiment);
    }
    experiment_run_twice(&experiment);
    Screening screening = {.fault = experiment.fault, .writes = !variant->must_write};
    bool gives_item = !variant->must_give_item;
    if (experiment.fault != FAULT_NONE) {
        screening.ends_object = experiment.fault == FAULT_CRASH &&
                                experiment_call(&experiment, experiment.failed_at).op != op;
        return screening;
    }
    for (size_t i = 0; i < G_N_ELEMENTS(cases); i++) {
        const Call call = experiment_call(&experiment, places[i]);
        size_t same = 0;
        while (!experiment_agrees(&experiment, places[same], places[i], 1))
            same++;
        screening.answers += same == i;
        screening.hits += op->n_fields > op->n_args && call.values[op->n_args] != 0;

        screening.writes |= variant->must_write && writes_output(&call, variant->must_write);
        gives_item |= variant->must_give_item && call.values[op->n_args] > 0 &&
                      call.values[op->n_args] < IDENTITY_MAX;
    }
    screening.writes &= gives_item;
    return screening;
}

static const char *reason_of(const Trial *trial, size_t function, Screening screening,
                             bool was_called) {
    const ProposedFunction *proposed = proposal_function(trial->proposal, function);
    if (was_called && screening.ends_object)
        return "the object cannot be used after it";
    if (was_called)
        return screening.fault == FAULT_CRASH ? "it crashes on the calls that spex made up"
                                              : trial_fault_text(screening.fault);
    LIST_FOR_EACH (const CallVariant, variant, proposed->variants) {
        const Operation *op = g_hash_table_lookup(trial->harness->variants, variant);
        if (op && candidate_failure(trial->harness, op))
            return candidate_failure(trial->harness, op);
    }
    return proposed->refusal ? proposed->refusal
                             : "it does not suit the way in which the object is made";
}

static bool sees_more(Screening one, Screening other) {
    return one.answers != other.answers ? one.answers > other.answers : one.hits > other.hits;
}

/* The first variant that works is kept, unless one that competes with it sees more. */
void choose_variant(Trial *trial, size_t function, guint first) {
    const ProposedFunction *proposed = proposal_function(trial->proposal, function);
    FunctionDecision *decided = &trial->decision->functions[function];
    Screening best = {0}, first_failure = {0};
    bool was_called = false;
    *decided = (FunctionDecision){.fate = FUNCTION_LEFT_OUT};
    for (guint i = first; i < proposed->variants->len; i++) {
        const CallVariant *variant = g_ptr_array_index(proposed->variants, i);
        const Operation *op = trial_variant_op(trial, function, i);
        if (!op || (best.answers && !variant->competes))
            continue;
        Screening screening = screen(trial, op, variant, false);
        if (screening.fault != FAULT_NONE && screening.fault != FAULT_BLOCKS && op->n_args)
            screening = screen(trial, op, variant, true);
        first_failure = was_called ? first_failure : screening;
        decided->variant = was_called ? decided->variant : i;
        was_called = true;
        if (screening.fault == FAULT_NONE && screening.writes && sees_more(screening, best)) {
            best = screening;
            *decided = (FunctionDecision){.fate = FUNCTION_OPERATION, .variant = i};
        }
    }
    if (best.answers)
        return;
    trial->is_faulty[function] = was_called && first == 0 && first_failure.fault != FAULT_NONE &&
                                 first_failure.fault != FAULT_BLOCKS &&
                                 first_failure.fault != FAULT_FOREIGN &&
                                 trial_trusts_calls_of(trial, function);
    if (trial->is_faulty[function])
        decided->fate = FUNCTION_OPERATION;
    else
        trial_leave_out(trial, function, reason_of(trial, function, first_failure, was_called));
}

/* Its results on an object with 0 to ITEMS items; false if it is not a call that only gives those.
 */
static bool read_counts(Trial *trial, const Operation *op, Number *counts) {
    if (!op || op->n_args > 0 || op->n_fields != 1 || !op->returns ||
        !strstr(op->call.text, "spex_count"))
        return false;
    size_t places[ITEMS + 1];
    g_auto(Experiment) experiment = experiment_new(trial);
    for (size_t i = 0; i <= ITEMS; i++) {
        experiment_fill(&experiment, (Number)i, i > 0);
        experiment_add(&experiment, (Call){.op = op});
        places[i] = experiment_add(&experiment, (Call){.op = op});
    }
    const bool ran = experiment_run(&experiment);
    for (size_t i = 0; ran && i <= ITEMS; i++)
        counts[i] = experiment_agrees(&experiment, places[i] - 1, places[i], 1)
                        ? experiment_call(&experiment, places[i]).values[0]
                        : -1;
    return ran;
}

/* The writer may put in several bytes at a time, so a count need only rise from 0. */
void choose_counter(Trial *trial) {
    Decision *decision = trial->decision;
    const bool writes_bytes = trial->writer && trial->writer->n_args == 1 &&
                              trial->writer->fields[0].type->sort == SORT_BYTES;
    decision->counter = -1;
    for (size_t i = 0;
         i < trial->n_functions && (decision->counter < 0 || decision->counts_emptiness); i++) {
        const ProposedFunction *function = proposal_function(trial->proposal, i);
        Number counts[ITEMS + 1];
        if (!read_counts(trial, trial_op(trial, i), counts))
            continue;
        const bool is_exact = counts[1] == 1 && counts[2] == 2 && counts[3] == 3;
        const bool rises =
            writes_bytes && counts[1] > 0 && counts[2] > counts[1] && counts[3] >= counts[2];
        const bool is_count =
            counts[0] == 0 &&
            (function->purpose == PURPOSE_COUNT
                 ? is_exact || rises
                 : is_exact && function->purpose == PURPOSE_OTHER &&
                       !name_has_word(function->name,
                                      WORDS("max", "maximum", "last", "back", "newest")));
        const bool is_emptiness = counts[0] == 1 && counts[1] == 0 && counts[3] == 0 &&
                                  name_has_word(function->name, WORDS("empty"));
        if (is_count || (is_emptiness && decision->counter < 0)) {
            decision->counter = (int)i;
            decision->counts_emptiness = !is_count;
        }
    }
}
