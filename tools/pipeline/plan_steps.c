#include "tools/pipeline/plan_steps.h"

#include "gen_spex/result/pair_json.h"
#include "tools/pipeline/inferred.h"

/* Descriptions are finished one after another, so that results come as the run goes on. Building
 * and validating start this many descriptions early for each core, so that none is left idle. */
enum { HEAD_START_PER_CORE = 2 };

const char plan_out_of_time[] = "ran out of time; a longer --timeout may help";

void plan_fail(JobPlan *plan, size_t rank, GError *error, const char *script) {
    DescriptionOutcome *outcome = plan->outcome;
    if (rank >= plan->failed_rank) {
        g_error_free(error);
        return;
    }
    plan->failed_rank = rank;
    g_clear_error(&outcome->error);
    g_clear_pointer(&outcome->failure, script_free);
    outcome->error = error;
    outcome->failure = script ? script_decode(plan->input.description, script) : NULL;
}

/* If `answer` is a failure. */
static bool fail_as_told(JobPlan *plan, size_t rank, const json_t *answer) {
    GError *error = error_from_json(answer);
    if (error)
        plan_fail(plan, rank, error, json_string_value(json_object_get(answer, "script")));
    return error != NULL;
}

void job_plan_save(const JobPlan *plan) {
    if (plan->proof)
        job_plan_save(plan->proof);
    for (View view = 0; view <= VIEW_STATE; view++)
        if (plan->pair_cache[view])
            pair_cache_store(plan->pair_cache[view]);
}

static void add_atomicity(const JobPlan *plan, Result *result) {
    if (!plan->threads)
        return;
    result->atomicity_tested = json_is_true(json_object_get(plan->threads, "tested"));
    g_autoptr(Document) document = document_wrap(plan->arena, plan->threads);
    item_texts(item_get(document_root(document), "notes"), result->notes);
}

void plan_end_step(JobPlan *plan) {
    if (--plan->steps_left > 0)
        return;
    job_plan_save(plan);
    for (View view = 0; view <= VIEW_STATE; view++)
        if (plan->results[view] && !plan->outcome->error)
            g_ptr_array_add(plan->outcome->results, g_steal_pointer(&plan->results[view]));
    for (View view = 0; view <= VIEW_STATE; view++)
        if (plan->findings[view] && !plan->outcome->error)
            fail_as_told(plan, RANK_FIRST_PAIR, plan->findings[view]);
    LIST_FOR_EACH (Result, result, plan->outcome->results) {
        inferred_add_suspicion(plan->outcome->inferred, result);
        add_atomicity(plan, result);
    }
    if (plan->parent) {
        plan->accept_as_proof(plan->parent);
        plan_end_step(plan->parent);
    }
}

static json_t *run_step(void *data) {
    const PlanStep *step = data;
    return step->kind->run(&step->task);
}

static bool step_is_wanted(void *data) {
    const PlanStep *step = data;
    return step->rank < step->plan->failed_rank;
}

/* Only exploring sends parts. */
static void accept_part(void *data, json_t *part) {
    const PlanStep *step = data;
    shares_accept(step->plan->shares[step->task.view], step->task.share, part);
}

static void overrun(PlanStep *step) {
    JobPlan *plan = step->plan;
    if (step->kind->give_up)
        step->kind->give_up(step, plan_out_of_time);
    else
        plan_fail(
            plan, step->rank,
            g_error_new(SPEX_ERROR, ERROR_INPUT,
                        "%s: %s was stopped after %.0f seconds; a longer --timeout allows more",
                        plan->outcome->path, step->kind->activity,
                        request_limit(plan->input.request, step->kind->work)),
            NULL);
}

static void crash(PlanStep *step, const char *cause) {
    JobPlan *plan = step->plan;
    if (step->kind->work == WORK_SOLVE)
        step->kind->give_up(step, arena_printf(plan->arena, "crashed (%s)", cause));
    else
        plan_fail(plan, step->rank,
                  g_error_new(SPEX_ERROR, ERROR_INPUT, "%s: spex itself failed while %s: %s",
                              plan->outcome->path, step->kind->activity, cause),
                  NULL);
}

static void finish_step(void *data, const JobReport *report) {
    PlanStep *step = data;
    JobPlan *plan = step->plan;
    if (report->end == JOB_ANSWERED && !fail_as_told(plan, step->rank, report->answer))
        step->kind->accept(step, report->answer);
    else if (report->end == JOB_OVERRAN)
        overrun(step);
    else if (report->end == JOB_CRASHED)
        crash(step, report->cause);
    g_ptr_array_remove(plan->steps, step);
    plan_end_step(plan);
}

void plan_queue(JobPlan *plan, const PlanStepKind *kind, size_t rank, Task task) {
    task.input = &plan->input;
    const double limit = request_limit(plan->input.request, kind->work);
    const long head_start =
        rank < RANK_AUDIT ? (long)HEAD_START_PER_CORE * plan->input.request->jobs : 0;
    PlanStep *step = arena_alloc(plan->arena, PlanStep, 1);
    *step = (PlanStep){kind, plan, rank, task};
    plan->steps_left++;
    g_ptr_array_add(plan->steps, step);
    pool_add(plan->pool, (Job){run_step, finish_step, step_is_wanted, step, limit,
                               plan->order - head_start, accept_part});
}

Pair *plan_add_record(JobPlan *plan, size_t rank, View view, json_t *record) {
    g_autoptr(Document) document = document_wrap(plan->arena, record);
    Pair *pair = pair_from_json(plan->input.description, document_root(document));
    GError *error = NULL;
    if (document_check(document, &error) && result_add_pair(plan->results[view], pair, &error))
        return pair;
    plan_fail(plan, rank, error, NULL);
    return NULL;
}

void plan_accept_pairs(PlanStep *step, json_t *answer) {
    JobPlan *plan = step->plan;
    if (plan->input.request->query)
        plan->outcome->answer = json_incref(answer);
    const View view = step->task.view;
    const json_t *records = json_object_get(answer, "pairs");
    for (size_t i = 0; i < json_array_size(records); i++) {
        Pair *pair = plan_add_record(plan, step->rank, view, json_array_get(records, i));
        if (!pair)
            return;
        pair->timed_out |= plan->timed_out;
        if (plan->pair_cache[view] && !pair->timed_out)
            pair_cache_add(plan->pair_cache[view], step->task.pair, json_array_get(records, i));
    }
    g_autoptr(Document) document = document_wrap(plan->arena, answer);
    item_texts(item_get(document_root(document), "bounds"), plan->results[view]->bounds);
    result_take_coverage(plan->results[view], answer);
}

static void add_unknown_pair(const JobPlan *plan, View view, PairIndex index, const char *who,
                             const char *why) {
    Pair *pair = pair_new(index.a, index.b);
    pair->evidence = plan->model_free ? EVIDENCE_TESTED : EVIDENCE_PROVED;
    pair->timed_out = true;
    pair_note(pair, "%s %s", who, why);
    result_add_pair(plan->results[view], pair, NULL);
}

void plan_give_up_pair(PlanStep *step, const char *why) {
    add_unknown_pair(step->plan, step->task.view, step->task.pair, "the solver", why);
}

PairIndex plan_wanted_pair(const JobPlan *plan, guint index) {
    return g_array_index(plan->input.pairs, PairIndex, index);
}

bool plan_lacks(const JobPlan *plan, View view, PairIndex pair) {
    return plan->results[view] && !result_find_pair(plan->results[view], pair.a, pair.b);
}

void plan_give_up_view(const PlanStep *step, View view, const char *why) {
    const JobPlan *plan = step->plan;
    for (guint i = 0; i < plan->input.pairs->len; i++)
        if (plan_lacks(plan, view, plan_wanted_pair(plan, i)))
            add_unknown_pair(plan, view, plan_wanted_pair(plan, i), step->kind->activity, why);
}
