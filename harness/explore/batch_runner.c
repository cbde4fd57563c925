#include "harness/explore/batch_runner.h"

#include "harness/triage/triage.h"
#include "ops/run/interpret.h"

/* What a run costs beyond its calls, counted in calls. A fork really costs ten times more than
 * this, but exploring so much less would not be safe. */
enum { COST_OF_SHARED_RUN = 8, COST_OF_RUN_ALONE = 250 };

static const Expr never = {.kind = EXPR_LITERAL, .sort = SORT_BOOL};

static void batch_free(BatchRunner *batches) {
    runner_free(batches->runner);
    runner_free(batches->risking);
    g_array_unref(batches->runs);
    g_array_unref(batches->made);
    g_ptr_array_unref(batches->spares);
    g_clear_error(&batches->error);
    g_clear_pointer(&batches->failure, script_free);
    g_free(batches);
}

static Expr *without_state(Arena *arena, Expr *requirement) {
    if (!requirement || !expr_contains(requirement, EXPR_STATE))
        return requirement;
    if (requirement->kind != EXPR_AND)
        return NULL;
    Expr *left = without_state(arena, requirement->operands[0]);
    Expr *right = without_state(arena, requirement->operands[1]);
    return left && right ? expr_new(arena, EXPR_AND, SORT_BOOL, left, right) : left ? left : right;
}

BatchRunner *batch_new(Arena *arena, const Description *description, const char *directory) {
    BatchRunner *batches = g_new(BatchRunner, 1);
    *batches =
        (BatchRunner){.description = description,
                      .requirement = arena_alloc(arena, const Expr *, description->operations->len),
                      .runner = runner_new(description, directory),
                      .risking = runner_new(description, directory),
                      .runs = g_array_new(FALSE, FALSE, sizeof(Run)),
                      .spares = g_ptr_array_new_with_free_func((GDestroyNotify)script_free),
                      .made = g_array_sized_new(FALSE, FALSE, sizeof(bool), 1)};
    LIST_FOR_EACH (const Operation, op, description->operations) {
        batches->requirement[op->index] = without_state(arena, op->requirement);
        for (size_t i = 0; i < op->n_args; i++)
            if (op->fields[i].type->sort == SORT_POINTER)
                batches->pointers_max = USUAL_POINTERS;
    }
    return arena_own(arena, batches, (GDestroyNotify)batch_free);
}

void batch_clear(BatchRunner *batches) {
    g_array_set_size(batches->runs, 0);
    batches->n_used = 0;
}

static Script *take_spare(BatchRunner *batches) {
    if (batches->n_used == batches->spares->len)
        g_ptr_array_add(batches->spares, script_new());
    Script *script = g_ptr_array_index(batches->spares, batches->n_used++);
    script_truncate(script, 0);
    return script;
}

Script *batch_add(BatchRunner *batches) {
    const Run run = {.script = take_spare(batches)};
    g_array_append_val(batches->runs, run);
    return run.script;
}

Script *batch_add_other(BatchRunner *batches) {
    return g_array_index(batches->runs, Run, batches->runs->len - 1).other = take_spare(batches);
}

/* Calls on a large object count for more, since in much code they take longer: once more for each
 * LARGE calls of the script, up to a weight that still lets long scripts be afforded. */
static guint64 cost_of(const BatchRunner *batches, size_t calls) {
    enum { LARGE = 1200, WEIGHT_MAX = 8 };
    return calls * MIN(1 + calls / LARGE, WEIGHT_MAX) +
           (batches->alone ? COST_OF_RUN_ALONE : COST_OF_SHARED_RUN);
}

static void keep_allowed(const void *batches, Script *script) {
    g_autoptr(Script) calls = script_copy(script);
    script_truncate(script, 0);
    for (size_t i = 0; i < script_length(calls); i++) {
        const Call call = script_get(calls, i);
        if (batch_allows(batches, &call))
            script_append(script, &call);
    }
}

/* `run` ended its process, or differs from `other` at `index`. */
static void stop(BatchRunner *batches, const Run *run, const Run *other, size_t index) {
    const Triage triage = {batches->runner, keep_allowed, batches, batches->alone};
    g_auto(Failure) failure = {0};
    if (other ? triage_difference(&triage, run, other, index, &failure)
              : triage_run(&triage, run, NULL, &failure)) {
        batches->failure = failure_report(&failure, batches->description, &batches->error);
        batches->ending = failure.run.outcome;
    } else {
        batches->alone = batches->disturbed = true;
    }
}

static void fold_pointers(const BatchRunner *batches, const Script *script) {
    for (size_t at = 0; batches->pointers_max && script && at < script_length(script); at++) {
        const CallInPlace call = script_at(script, at);
        for (size_t i = 0; i < call.op->n_args; i++)
            if (call.values[i] > batches->pointers_max &&
                call.op->fields[i].type->sort == SORT_POINTER)
                call.values[i] = USUAL_POINTERS - call.values[i] % (USUAL_POINTERS / 2 - 1);
    }
}

/* Counts the cost of the batch, and gives each run its `made`. */
static void prepare(BatchRunner *batches) {
    Run *runs = (Run *)batches->runs->data;
    const size_t count = batches->runs->len;
    size_t calls = 0;
    for (size_t i = 0; i < count; i++) {
        fold_pointers(batches, runs[i].script);
        fold_pointers(batches, runs[i].other);
        calls += run_call_count(&runs[i]);
        batches->spent += cost_of(batches, run_call_count(&runs[i]));
    }
    bool *made = (bool *)g_array_set_size(batches->made, (guint)calls)->data;
    for (size_t i = 0; i < count; made += run_call_count(&runs[i++]))
        runs[i].made = made;
}

/* How many calls surely fit into the time that is left. */
static double room_in_time(const BatchRunner *batches) {
    enum { SHARE_OF_TIME_LEFT = 8 }; /* calls may turn out so much slower than earlier ones */
    const double left = (double)(batches->limit - g_get_monotonic_time()) / SHARE_OF_TIME_LEFT;
    return (double)batches->calls_run * MAX(left, 0) / (double)(batches->time_run + 1);
}

guint64 batch_calls_in_time(BatchRunner *batches, guint64 calls) {
    const double room = batches->limit ? room_in_time(batches) : (double)calls;
    batches->hurried |= room < (double)calls;
    return room < (double)calls ? (guint64)room : calls;
}

/* How many of the runs to make before the next look at the clock. */
static size_t runs_in_time(const BatchRunner *batches, const Run *runs, size_t count) {
    if (!batches->limit)
        return count;
    const double room = MIN(room_in_time(batches), (double)batches->calls_run);
    size_t taken = 0;
    for (size_t calls = 0; taken < count && (taken == 0 || (double)calls < room);)
        calls += run_call_count(&runs[taken++]);
    return taken;
}

/* Makes the runs from `first` on. Returns the index of the first that ends its process, if any. */
static size_t run_until_fault(BatchRunner *batches, Runner *runner, size_t first) {
    Run *runs = (Run *)batches->runs->data;
    while (first < batches->runs->len && batch_works(batches)) {
        const size_t count = runs_in_time(batches, runs + first, batches->runs->len - first);
        const gint64 start = g_get_monotonic_time();
        if ((batches->expired = batches->limit && start >= batches->limit) ||
            !runner_run(runner, runs + first, count, batches->alone ? RUN_ALONE : RUN_SHARED,
                        &batches->error))
            break;
        batches->time_run += g_get_monotonic_time() - start;
        for (const size_t end = first + count; first < end; first++) {
            if (outcome_is_fatal(&runs[first].outcome))
                return first;
            batches->calls_run += runs[first].outcome.calls + 1;
        }
    }
    return batches->runs->len;
}

bool batch_run(BatchRunner *batches) {
    prepare(batches);
    const size_t faulty = run_until_fault(batches, batches->runner, 0);
    if (faulty < batches->runs->len)
        stop(batches, batch_result(batches, faulty), NULL, 0);
    return batch_works(batches);
}

size_t batch_risk(BatchRunner *batches, size_t faults_max) {
    size_t faults = 0;
    prepare(batches);
    for (size_t next = 0;
         faults < faults_max &&
         (next = run_until_fault(batches, batches->risking, next)) < batches->runs->len;
         next++)
        faults++;
    return faults;
}

bool batch_expect_same(BatchRunner *batches, const Run *one, const Run *other, size_t count) {
    const size_t agreed = runs_agree_until(one, other, 0, count);
    if (agreed < count && batch_works(batches))
        stop(batches, one, other, agreed);
    return batch_works(batches);
}

guint64 run_digest(const Run *run, size_t from, size_t to) {
    guint64 digest = 0;
    for (size_t at = from; at < to; at++) {
        const CallInPlace call = script_at(run->script, at);
        digest = digest_add(digest, run->made[at]);
        for (size_t i = call.op->n_args; i < call.op->n_fields; i++)
            digest = digest_add(digest, call.values[i]);
    }
    return digest;
}

void batch_start_clock(BatchRunner *batches, double seconds) {
    enum { RESERVE_DIVISOR = 5 }; /* the last fifth is for finishing what has been begun */
    enum { GRACE_DIVISOR = 50 };  /* so ten late budgets fit into it */
    const gint64 time = (gint64)(MIN(seconds, 1e9) * G_USEC_PER_SEC);
    batches->limit = seconds > 0 ? g_get_monotonic_time() + time : 0;
    batches->deadline = seconds > 0 ? batches->limit - time / RESERVE_DIVISOR : 0;
    batches->grace = time / GRACE_DIVISOR;
    batches->hurried = batches->expired = false;
}

bool batch_is_late(const BatchRunner *batches) {
    return batches->deadline && g_get_monotonic_time() >= batches->deadline;
}

Budget batch_budget(const BatchRunner *batches, guint64 calls) {
    const gint64 now = g_get_monotonic_time();
    return (Budget){batches->spent + calls,
                    now + MAX((batches->deadline - now) / 2, batches->grace)};
}

bool batch_has_time(BatchRunner *batches, const Budget *budget) {
    const bool late = batches->deadline && g_get_monotonic_time() >= budget->deadline;
    batches->hurried |= late;
    return !late && batch_works(batches);
}

bool batch_affords(BatchRunner *batches, const Budget *budget) {
    return batches->spent < budget->until && batch_has_time(batches, budget);
}

void batch_forbid(BatchRunner *batches, const Operation *op) {
    batches->requirement[op->index] = &never;
    g_clear_error(&batches->error);
    g_clear_pointer(&batches->failure, script_free);
}

bool batch_forbids(const BatchRunner *batches, const Operation *op) {
    return batches->requirement[op->index] == &never;
}

bool batch_allows(const BatchRunner *batches, const Call *call) {
    const Expr *allowed = batches->requirement[call->op->index];
    return !allowed || interpret_expr(allowed, NULL, call->values, NULL);
}
