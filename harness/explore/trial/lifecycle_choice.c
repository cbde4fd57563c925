/* Chooses how the object is made and ended, by whether what goes in comes out again. */
#include "harness/explore/trial/steps.h"

enum {
    /* Functions come in the order of their likely importance, so the first few say enough. */
    WRITERS_TRIED = 6,
    READERS_TRIED = 14,
    OTHER_KEY = 9, /* far enough from 1 and 2 not to collide under the made-up hash */
};

/* What a reader makes of a writer. */
typedef enum {
    SIGN_NONE,
    SIGN_CHANGES = 2,  /* its answer depends on what was written */
    SIGN_SPECIFIC = 5, /* asked about 1, it notices that 1 was written, and not that 2 was */
} SignOfLife;

static SignOfLife sign_of_life(Trial *trial, const Operation *writer, const Operation *reader) {
    static const int writes[][2] = {{OTHER_KEY}, {OTHER_KEY, 1}, {OTHER_KEY, 2}, {1}};
    size_t answers[G_N_ELEMENTS(writes)];
    g_auto(Experiment) experiment = experiment_new(trial);
    for (size_t i = 0; i < G_N_ELEMENTS(writes); i++) {
        if (i > 0)
            experiment_object(&experiment);
        for (size_t j = 0; j < 2 && writes[i][j]; j++)
            experiment_add(&experiment, call_with_key(writer, writes[i][j]));
        answers[i] = experiment_add(&experiment, call_with_key(reader, 1));
    }
    if (!experiment_run(&experiment))
        return SIGN_NONE;
    const bool sees_own = !experiment_agrees(&experiment, answers[0], answers[1], 1);
    const bool sees_other = !experiment_agrees(&experiment, answers[0], answers[2], 1);
    if (reader->n_args && sees_own && !sees_other &&
        !experiment_agrees(&experiment, answers[0], answers[3], 1))
        return SIGN_SPECIFIC;
    return sees_own || !experiment_agrees(&experiment, answers[0], answers[3], 1) ? SIGN_CHANGES
                                                                                  : SIGN_NONE;
}

typedef struct {
    const Operation *writer, *reader;
    SignOfLife best;
    int total;
} Liveliness;

static Liveliness rate_writer(Trial *trial, const Operation *writer) {
    Liveliness rating = {.writer = writer};
    for (size_t i = 0; i < MIN(trial->n_functions, READERS_TRIED); i++) {
        const ProposedFunction *function = proposal_function(trial->proposal, i);
        SignOfLife best = SIGN_NONE;
        for (guint j = 0; function->declaration && j < function->variants->len && best == SIGN_NONE;
             j++) {
            const Operation *reader = trial_variant_op(trial, i, j);
            if (!reader || reader->n_fields == reader->n_args ||
                function->purpose == PURPOSE_INSERT || name_suggests_layout(function->name))
                continue;
            best = sign_of_life(trial, writer, reader);
            if (function->purpose == PURPOSE_OTHER)
                best = MIN(best, SIGN_CHANGES);
            if (best > rating.best) {
                rating.best = best;
                rating.reader = reader;
            }
        }
        rating.total += (int)best;
    }
    return rating;
}

static bool may_change_object(const Trial *trial, const Declaration *function) {
    const CType *object =
        function->parameters[handle_parameter(&trial->proposal->library.handle, function)].type;
    return object->target && !object->target->is_const;
}

/* By the first writer that any reader notices. */
static Liveliness rate_constructor(Trial *trial) {
    for (size_t i = 0, tried = 0; i < trial->n_functions && tried < WRITERS_TRIED; i++) {
        const ProposedFunction *function = proposal_function(trial->proposal, i);
        const bool may_insert =
            function->declaration && (function->purpose == PURPOSE_INSERT ||
                                      (function->purpose == PURPOSE_OTHER &&
                                       may_change_object(trial, function->declaration)));
        tried += may_insert;
        for (guint j = 0; may_insert && j < function->variants->len; j++) {
            const CallVariant *variant = g_ptr_array_index(function->variants, j);
            const Operation *writer = variant->must_write ? NULL : trial_variant_op(trial, i, j);
            const Liveliness rating = writer ? rate_writer(trial, writer) : (Liveliness){0};
            if (rating.total > 0)
                return rating;
        }
    }
    return (Liveliness){0};
}

/* NULL if the constructor gives an object. */
static const char *constructor_failure(Trial *trial) {
    const Constructor *constructor = trial_constructor(trial);
    const char *failure = candidate_failure(
        trial->harness, trial->harness->constructors[trial->decision->constructor]);
    g_auto(Experiment) experiment = experiment_new(trial);
    if (!failure && !experiment_run(&experiment) && experiment.fault != FAULT_CRASH &&
        trial->mode == RUN_HASTY) {
        trial->mode = RUN_ALONE; /* It may only be slow. */
        trial->mode = experiment_run(&experiment) ? RUN_ALONE : RUN_HASTY;
    }
    if (!failure && experiment.fault != FAULT_NONE)
        failure = trial_fault_text(experiment.fault);
    if (!failure && !experiment_call(&experiment, 0).values[2] &&
        !constructor->convention.starts_null)
        failure = "it gives NULL";
    return failure
               ? arena_printf(trial->arena, "%s: %s",
                              constructor->call ? constructor->call : "with no function", failure)
               : NULL;
}

static void choose_destructor(Trial *trial) {
    Number most = -1;
    const Operation *chosen = NULL;
    for (guint i = 0; i < trial->proposal->destructors->len; i++) {
        const Destructor *destructor = g_ptr_array_index(trial->proposal->destructors, i);
        const Operation *op = trial->harness->destructors[i];
        if (destructor->of_allocated != trial_constructor(trial)->create->allocates ||
            candidate_failure(trial->harness, op))
            continue;
        g_auto(Experiment) experiment = experiment_new(trial);
        experiment_add(&experiment, (Call){.op = op});
        experiment_object(&experiment);
        experiment_fill(&experiment, 1, 3);
        const size_t last = experiment_add(&experiment, (Call){.op = op});
        if (experiment_run(&experiment) && experiment_call(&experiment, last).values[0] > most) {
            most = experiment_call(&experiment, last).values[0];
            trial->decision->destructor = i;
            chosen = op;
        }
    }
    trial->destructor = chosen;
}

const char *choose_lifecycle(Trial *trial) {
    Decision *decision = trial->decision;
    const char *first_failure = NULL;
    Liveliness best = {.total = -1};
    guint chosen = 0;
    for (guint i = 0; i < trial->proposal->constructors->len && best.best < SIGN_SPECIFIC &&
                      !trial_is_late(trial);
         i++) {
        decision->constructor = i;
        const char *failure = constructor_failure(trial);
        const Liveliness rating = failure ? best : rate_constructor(trial);
        first_failure = first_failure ? first_failure : failure;
        if (rating.total > best.total) {
            best = rating;
            chosen = i;
        }
    }
    decision->constructor = chosen;
    if (best.total < 0)
        return first_failure ? first_failure : "there was no time to try one";
    trial->writer = best.writer;
    trial->reader = best.reader;
    trial->is_keyed = best.best == SIGN_SPECIFIC;
    choose_destructor(trial);
    return NULL;
}
