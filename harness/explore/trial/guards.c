/* Infers what a header leaves to its comments: that nothing may be taken from an empty container,
 * that an index must be in range, and that a size must be sensible. */
#include "harness/explore/trial/steps.h"

#include "ops/lang/types/bytes.h"

enum {
    ITEMS = 3,         /* in the object on which arguments are tried */
    FILL_MAX = 300,    /* items: enough for a few rounds of growth */
    EXACT_MAX = 65537, /* a limit up to this is found exactly */
    COSTLY_MAX = 1025, /* where the cost grows with an argument, more would make exploring slow */
};

/* One argument of a function that is being tried. */
typedef struct {
    Trial *trial;
    size_t function, field;
    const Operation *op;
    ArgumentBounds *bounds;
} ArgumentTrial;

/* The other arguments are plain, or the least that their bounds allow. */
static Call plain_call(const Trial *trial, size_t function, const Operation *op) {
    Call call = call_with_key(op, 1);
    for (size_t i = 0; i < op->n_args; i++)
        if (trial->decision->functions[function].bounds[i].index != INDEX_FREE)
            call.values[i] = 0;
    return call;
}

static Value value_of(const ArgumentTrial *argument, Number number) {
    if (argument->op->fields[argument->field].type->sort != SORT_BYTES)
        return number;
    return bytes_numbered((size_t)number, 0);
}

/* Tries the `count` numbers in turn, each on a new object that has `items` items. Returns the index
 * of the first that fails, or `count`. */
static size_t first_failing(const ArgumentTrial *argument, const Number *numbers, size_t count,
                            size_t items, TrialFault *fault) {
    g_autofree size_t *ends = g_new0(size_t, count);
    g_auto(Experiment) experiment = experiment_new(argument->trial);
    for (size_t i = 0; i < count; i++) {
        Call call = plain_call(argument->trial, argument->function, argument->op);
        call.values[argument->field] = value_of(argument, numbers[i]);
        if (type_admits(argument->op->fields[argument->field].type, call.values[argument->field]) &&
            call_is_allowed(&call)) {
            experiment_object(&experiment);
            experiment_fill(&experiment, 1, items);
            experiment_add(&experiment, call);
            experiment_finish(&experiment);
        }
        ends[i] = script_length(experiment.script);
    }
    size_t index = experiment_run_twice(&experiment) ? count : 0;
    while (index < count && ends[index] <= experiment.failed_at)
        index++;
    *fault = experiment.fault;
    return index;
}

static bool works_with(const ArgumentTrial *argument, Number number, size_t items) {
    return first_failing(argument, &number, 1, items, &(TrialFault){0}) == 1;
}

static bool has_count(const Trial *trial) {
    return trial->decision->counter >= 0 && !trial->decision->counts_emptiness;
}

/* Whether the call adds an item where the index is the count. */
static bool appends(const ArgumentTrial *argument) {
    const size_t counter = (size_t)argument->trial->decision->counter;
    g_auto(Experiment) experiment = experiment_new(argument->trial);
    Call call = plain_call(argument->trial, argument->function, argument->op);
    call.values[argument->field] = ITEMS - 1;
    experiment_fill(&experiment, 2, ITEMS - 1);
    experiment_add(&experiment, call);
    const size_t last = experiment_add(
        &experiment,
        (Call){.op = trial_variant_op(argument->trial, counter,
                                      argument->trial->decision->functions[counter].variant)});
    return experiment_run(&experiment) && experiment_call(&experiment, last).values[0] == ITEMS;
}

/* Damage may go unseen for a little way past the end of an array, so the limit is taken down to the
 * size that spex made up, or else to the nearest constant of the library. */
static Number snapped(const Trial *trial, Number least_failing, const GArray *constants) {
    const Number size = trial_constructor(trial)->size;
    if (size && size <= least_failing)
        return size;
    Number best = 0;
    ARRAY_FOR_EACH (const Number, constant, constants)
        if (*constant <= least_failing && *constant > MAX(best, least_failing / 4))
            best = *constant;
    return best > ITEMS ? best : least_failing;
}

static Number least_failing(const ArgumentTrial *argument, Number works, Number fails) {
    while (fails - works > 1) {
        const Number middle = works + (fails - works) / 2;
        *(works_with(argument, middle, ITEMS) ? &works : &fails) = middle;
    }
    return fails;
}

static void bound_above(const ArgumentTrial *argument, const GArray *constants) {
    static const Number numbers[] = {1,
                                     2,
                                     3,
                                     4,
                                     5,
                                     9,
                                     17,
                                     33,
                                     65,
                                     129,
                                     257,
                                     1025,
                                     4097,
                                     EXACT_MAX,
                                     (1 << 20) + 1,
                                     (1 << 24) + 1,
                                     G_MAXINT32,
                                     G_MAXUINT32,
                                     (Number)1 << 40,
                                     G_MAXINT64,
                                     G_MAXUINT64};
    enum { MARGIN = 2, LONGEST_BYTES = 13 }; /* in steps of `numbers` */
    const bool is_bytes = argument->op->fields[argument->field].type->sort == SORT_BYTES;
    const size_t count = is_bytes ? LONGEST_BYTES : G_N_ELEMENTS(numbers);
    TrialFault fault = FAULT_NONE;
    const size_t index = first_failing(argument, numbers, count, ITEMS, &fault);
    if (index == count)
        return;
    const Number fails = numbers[index], works = index ? numbers[index - 1] : 0;
    const bool follows_count =
        !is_bytes && has_count(argument->trial) && fault != FAULT_COSTLY &&
        (name_is_index(argument->op->fields[argument->field].name) ||
         (fails < FILL_MAX && works_with(argument, fails, (size_t)fails + 2)));
    if (follows_count) {
        argument->bounds->index = appends(argument) ? INDEX_UP_TO_COUNT : INDEX_BELOW_COUNT;
        return;
    }
    argument->bounds->has_greatest = true;
    if (fault == FAULT_COSTLY || fails > EXACT_MAX)
        argument->bounds->greatest = MAX(MIN(numbers[index > MARGIN ? index - MARGIN : 0],
                                             fault == FAULT_COSTLY ? COSTLY_MAX : EXACT_MAX) -
                                             1,
                                         0);
    else
        argument->bounds->greatest =
            (is_bytes
                 ? least_failing(argument, works, fails)
                 : snapped(argument->trial, least_failing(argument, works, fails), constants)) -
            1;
}

/* What is unsafe when too great is taken to be unsafe when negative too, though it may not crash.
 */
static void bound_below(const ArgumentTrial *argument) {
    static const Number numbers[] = {0, -1, -2, -17, -EXACT_MAX, G_MININT32, G_MININT64};
    const Type *type = argument->op->fields[argument->field].type;
    ArgumentBounds *bounds = argument->bounds;
    const size_t count = type->min < 0 ? G_N_ELEMENTS(numbers) : 1;
    const size_t index = first_failing(argument, numbers, count, ITEMS, &(TrialFault){0});
    bounds->least = index == 0;
    bounds->has_least =
        index < count || (type->min < 0 && (bounds->has_greatest || bounds->index != INDEX_FREE));
}

/* A key or a value that makes a basic operation fail has found a fault, and no limit. */
static bool may_have_bounds(const ArgumentTrial *argument) {
    const Field *field = &argument->op->fields[argument->field];
    if (field->type->n_members || field->type->sort == SORT_BOOL ||
        field->type->sort == SORT_STRING || field->record)
        return false;
    return !trial_trusts_calls_of(argument->trial, argument->function) ||
           !names_content(field->name) || trial_constructor(argument->trial)->size;
}

static void guard_empty(Trial *trial, size_t function, const Operation *op) {
    FunctionDecision *decided = &trial->decision->functions[function];
    g_auto(Experiment) experiment = experiment_new(trial);
    experiment_add_guarded(&experiment, function, plain_call(trial, function, op));
    const size_t counter = (size_t)trial->decision->counter,
                 last = script_length(experiment.script);
    if (has_count(trial))
        experiment_add(&experiment,
                       (Call){.op = trial_variant_op(trial, counter,
                                                     trial->decision->functions[counter].variant)});
    experiment_finish(&experiment);
    /* Taking from nothing may only send the count below 0. */
    const bool ran = experiment_run_twice(&experiment);
    if (ran &&
        (!has_count(trial) || (guint64)experiment_call(&experiment, last).values[0] < G_MAXINT32))
        return;
    decided->needs_item = true;
    if (trial->decision->counter < 0)
        trial_leave_out(trial, function,
                        "it fails when the object is empty, and nothing tells when that is");
}

/* Growth that crashes is a fault; an assertion or the made-up size shows a capacity. */
static void guard_full(Trial *trial, size_t function, const Operation *op,
                       const GArray *constants) {
    g_auto(Experiment) experiment = experiment_new(trial);
    for (Number key = 1; key <= FILL_MAX; key++)
        if (!experiment_add_guarded(&experiment, function, call_with_key(op, key)))
            return;
    if (experiment_run(&experiment) || experiment.fault == FAULT_COSTLY ||
        script_length(experiment.script) != FILL_MAX + 1)
        return;
    const Number size = trial_constructor(trial)->size, made = (Number)experiment.failed_at - 1;
    const bool at_made_up_size = size && made >= size - 1 && made <= 2 * size;
    if (made > 0 && has_count(trial) && (at_made_up_size || experiment.was_refused))
        trial->decision->functions[function].full_at =
            experiment.was_refused ? made : snapped(trial, made, constants);
}

void infer_guards(Trial *trial, size_t function, const GArray *constants) {
    const Operation *op = trial_op(trial, function);
    if (!op)
        return;
    for (size_t i = 0; i < op->n_args; i++) {
        const ArgumentTrial argument = {trial, function, i, op,
                                        &trial->decision->functions[function].bounds[i]};
        if (!may_have_bounds(&argument))
            continue;
        if (op->fields[i].type->sort != SORT_POINTER)
            bound_above(&argument, constants);
        bound_below(&argument);
    }
    guard_empty(trial, function, op);
    if (trial_op(trial, function) &&
        proposal_function(trial->proposal, function)->purpose == PURPOSE_INSERT)
        guard_full(trial, function, op, constants);
}
