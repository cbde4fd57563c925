#include "tools/pipeline/job_plan.h"

#include "gen_spex/result/pair_json.h"
#include "tools/pipeline/inferred.h"
#include "tools/pipeline/plan_exploring.h"
#include "tools/pipeline/threads_task.h"

static json_t *learn_or_query(const Task *task) {
    return task->input->request->query ? task_query(task) : task_pair(task);
}

static void queue_pairs(JobPlan *plan) {
    static const PlanStepKind kind = {"proving conditions", WORK_SOLVE, learn_or_query,
                                      plan_accept_pairs, plan_give_up_pair};
    if (!plan->built || !plan->validated)
        return;
    for (View view = 0; view <= VIEW_STATE; view++)
        for (guint i = 0; i < plan->input.pairs->len; i++)
            if (plan_lacks(plan, view, plan_wanted_pair(plan, i)))
                plan_queue(plan, &kind, plan->next_rank++,
                           (Task){.view = view, .pair = plan_wanted_pair(plan, i)});
}

static void accept_validation(PlanStep *step, json_t *answer) {
    JobPlan *plan = step->plan;
    facts_from_json(answer, &plan->input.facts);
    plan->timed_out = json_is_true(json_object_get(answer, "timed_out"));
    plan->validated = true;
    queue_pairs(plan);
}

/* Nothing may be built on an invariant that is not proved. */
static void give_up_validation(PlanStep *step, const char *why) {
    for (View view = 0; view <= VIEW_STATE; view++)
        plan_give_up_view(step, view, why);
}

static void accept_audit(PlanStep *step, json_t *answer) {
    JobPlan *plan = step->plan;
    g_autoptr(Document) document = document_wrap(plan->arena, answer);
    for (View view = 0; view <= VIEW_STATE; view++)
        if (plan->results[view]) {
            item_texts(item_get(document_root(document), "notes"), plan->results[view]->notes);
            result_take_coverage(plan->results[view], answer);
        }
    /* An audit that was cut short is not one to rely on in later runs. */
    if (item_flag(item_get(document_root(document), "timed_out")))
        json_decref(g_steal_pointer(&plan->dependencies));
}

/* Explores the pairs that no inferred model has given. */
static void explore_the_rest(JobPlan *plan) {
    if (plan->results[VIEW_STATE] && plan->results[VIEW_STATE]->model_free) {
        GError *error = inferred_no_model_error(plan->outcome->inferred, plan->input.description);
        g_prefix_error(&error, "the `state` view speaks of a model's state, and ");
        plan_fail(plan, RANK_BUILD, error, NULL);
        return;
    }
    const View first = plan->results[VIEW_CALLS] ? VIEW_CALLS : VIEW_ARGS;
    for (guint i = plan->input.pairs->len; i-- > 0;)
        if (!plan_lacks(plan, first, plan_wanted_pair(plan, i)))
            g_array_remove_index(plan->input.pairs, i);
    for (View view = 0; plan->input.pairs->len > 0 && view < VIEW_STATE; view++)
        if (plan->results[view])
            plan_queue_exploring(plan, view);
}

/* Where the model covers only some operations, its pairs go into a result that has them all. The
 * `state` view cannot: it leaves the others out. */
static void take_proved(JobPlan *plan, Result *proved) {
    const json_t *answer = plan->outcome->inferred, *model = json_object_get(answer, "model");
    const View view = proved->view;
    LIST_FOR_EACH (Pair, pair, proved->pairs)
        inferred_mark_pair(answer, proved->description, pair);
    if (inferred_model_covers_all(model) || view == VIEW_STATE) {
        g_clear_pointer(&plan->results[view], result_free);
        plan->results[view] = proved;
    } else {
        plan->results[view]->description =
            arena_own(plan->outcome->arena,
                      inferred_model_apply(model, plan->input.description, UNFIT_KEPT, NULL),
                      (GDestroyNotify)description_free);
        LIST_FOR_EACH (const Pair, pair, proved->pairs) {
            g_autoptr(json_t) record = pair_to_record(proved->description, pair);
            plan_add_record(plan, RANK_AUDIT, view, record);
        }
        result_free(proved);
    }
    inferred_mark_result(answer, plan->results[view]);
}

/* If the learner's questions have refuted the model, there are no results, and all is explored. */
static void accept_proof(JobPlan *plan) {
    GPtrArray *results = plan->proof->outcome->results;
    while (results->len > 0)
        take_proved(plan, g_ptr_array_steal_index(results, 0));
    explore_the_rest(plan);
}

/* The harness that is there serves only if the operations are the same. */
static void begin_proof(JobPlan *plan, const json_t *model, const Request *request) {
    DescriptionOutcome *outcome = arena_own(plan->outcome->arena, outcome_new(plan->outcome->path),
                                            (GDestroyNotify)outcome_free);
    outcome->description = arena_own(
        outcome->arena, inferred_model_apply(model, plan->input.description, UNFIT_LEFT_OUT, NULL),
        (GDestroyNotify)description_free);
    const JobInput input = {.request = request,
                            .description = outcome->description,
                            .started = plan->input.started,
                            .read = plan->input.read,
                            .folder = plan->input.folder,
                            .is_audited = inferred_model_covers_all(model)};
    plan->proof = job_plan_new(&input, plan->pool, plan->order, plan->cache, outcome);
    if (job_plan_is_done(plan->proof)) {
        accept_proof(plan);
        return;
    }
    plan->proof->parent = plan;
    plan->proof->accept_as_proof = accept_proof;
    plan->steps_left++;
    if (job_plan_needs_solver(plan->proof))
        job_plan_prove(plan->proof, arena_own(plan->arena, smt_new(), (GDestroyNotify)smt_free));
}

static void accept_inferred(PlanStep *step, json_t *answer) {
    JobPlan *plan = step->plan;
    plan->outcome->inferred = json_incref(answer);
    if (plan->input.request->describe_only)
        return;
    const json_t *model = json_object_get(answer, "model");
    const Request *request = model ? inferred_request(plan->arena, &plan->input, model) : NULL;
    if (request)
        begin_proof(plan, model, request);
    else
        explore_the_rest(plan);
}

static void give_up_inferring(PlanStep *step, const char *why) {
    g_autoptr(json_t) answer = json_pack("{ss+}", "reason", "the search ", why);
    accept_inferred(step, answer);
}

static void accept_threads(PlanStep *step, json_t *answer) {
    step->plan->threads = json_incref(answer);
}

static void queue_threads(JobPlan *plan) {
    static const PlanStepKind kind = {"running threads", WORK_RUN, task_threads, accept_threads,
                                      NULL};
    const JobInput *input = &plan->input;
    if (input->description->implementation->thread_safe && !input->request->query &&
        !input->request->describe_only && !plan->parent)
        plan_queue(plan, &kind, RANK_THREADS, (Task){0});
}

static void accept_build(PlanStep *step, json_t *answer) {
    static const PlanStepKind audit = {"auditing", WORK_RUN, task_audit, accept_audit, NULL};
    static const PlanStepKind infer = {"inferring a model", WORK_RUN, task_infer_model,
                                       accept_inferred, give_up_inferring};
    JobPlan *plan = step->plan;
    plan->dependencies = json_incref(json_object_get(answer, "dependencies"));
    plan->built = true;
    queue_threads(plan);
    if (request_infers(plan->input.request, plan->input.description)) {
        plan_queue(plan, &infer, RANK_AUDIT, (Task){0});
        return;
    }
    if (!plan->model_free)
        plan_queue(plan, &audit, RANK_AUDIT, (Task){0});
    for (View view = 0; plan->model_free && view <= VIEW_STATE; view++)
        if (plan->results[view])
            plan_queue_exploring(plan, view);
    queue_pairs(plan);
}

/* Starts a result with the pairs that the cache has. */
static void open_view(JobPlan *plan, View view) {
    Result *result = plan->results[view] = result_new(plan->input.description, view);
    result->audited = plan->input.description->implementation != NULL;
    result->model_free = plan->model_free;
    result->movers = plan->input.request->movers;
    if (plan->model_free)
        return;
    PairCache *pair_cache =
        plan->cache ? pair_cache_load(plan->cache, plan->input.request, result) : NULL;
    plan->pair_cache[view] = arena_own(plan->arena, pair_cache, (GDestroyNotify)pair_cache_free);
    for (guint i = 0; i < plan->input.pairs->len; i++) {
        json_t *record = pair_cache ? pair_cache_find(pair_cache, plan_wanted_pair(plan, i)) : NULL;
        const Pair *pair = record ? plan_add_record(plan, RANK_AUDIT, view, record) : NULL;
        if (pair)
            g_ptr_array_extend(plan->input.asked, pair->asked, NULL, NULL);
        plan->needs_solver |= !pair;
    }
}

static bool begin_learning(JobPlan *plan, GError **error) {
    static const PlanStepKind build = {"compiling", WORK_BUILD, task_build, accept_build, NULL};
    JobInput *input = &plan->input;
    if (input->request->describe_only && !input->request->infer)
        return true;
    plan->model_free = request_is_model_free(input->request, input->description);
    if (!request_check(input->request, input->description, error))
        return false;
    input->pairs = arena_own(plan->arena, request_pairs(input->request, input->description, error),
                             (GDestroyNotify)g_array_unref);
    plan->built = !input->description->implementation || input->is_audited;
    if (!input->pairs || !(plan->built || (input->folder = pool_add_folder(plan->pool, error))))
        return false;
    for (View view = 0; view <= VIEW_STATE; view++)
        if (request_views(input->request, input->description) & 1U << view &&
            !input->request->describe_only)
            open_view(plan, view);
    if (!plan->built)
        plan_queue(plan, &build, RANK_BUILD, (Task){0});
    return true;
}

/* A description from a trial has no model, so the plan never comes to need the solver. */
static void accept_trial(PlanStep *step, json_t *answer) {
    JobPlan *plan = step->plan;
    DescriptionOutcome *outcome = plan->outcome;
    GError *error = NULL;
    Description *settled = description_from_trial(answer, &plan->input, &error);
    if (settled) {
        g_assert(!settled->has_model);
        plan->input.description = outcome->description =
            arena_own(outcome->arena, settled, (GDestroyNotify)description_free);
        outcome->from_trial = true;
    }
    if (!settled || !begin_learning(plan, &error))
        plan_fail(plan, RANK_VALIDATE, error, NULL);
}

static bool begin_trial(JobPlan *plan, GError **error) {
    static const PlanStepKind trial = {"trying the functions", WORK_BUILD, task_trial, accept_trial,
                                       NULL};
    plan->input.folder = pool_add_folder(plan->pool, error);
    if (plan->input.folder)
        plan_queue(plan, &trial, RANK_BUILD, (Task){0});
    return plan->input.folder != NULL;
}

JobPlan *job_plan_new(const JobInput *input, Pool *pool, long order, Cache *cache,
                      DescriptionOutcome *outcome) {
    JobPlan *plan = g_new(JobPlan, 1);
    *plan = (JobPlan){
        .arena = arena_new(),
        .input = *input,
        .pool = pool,
        .order = order,
        .outcome = outcome,
        .cache = cache,
        .steps_left = 1,
        .next_rank = RANK_FIRST_PAIR,
        .failed_rank = G_MAXSIZE,
    };
    plan->input.asked = arena_list(plan->arena);
    plan->steps = arena_list(plan->arena);
    GError *error = NULL;
    if (!(input->description->proposal ? begin_trial : begin_learning)(plan, &error))
        plan_fail(plan, RANK_VALIDATE, error, NULL);
    if (!plan->needs_solver)
        plan_end_step(plan);
    return plan;
}

void job_plan_free(JobPlan *plan) {
    g_clear_pointer(&plan->proof, job_plan_free);
    for (View view = 0; view <= VIEW_STATE; view++) {
        g_clear_pointer(&plan->results[view], result_free);
        json_decref(plan->findings[view]);
    }
    json_decref(plan->threads);
    json_decref(plan->dependencies);
    arena_free(plan->arena);
    g_free(plan);
}

bool job_plan_needs_solver(const JobPlan *plan) {
    return plan->needs_solver;
}

void job_plan_prove(JobPlan *plan, Smt *smt) {
    static const PlanStepKind validate = {"checking the model", WORK_SOLVE, task_validate,
                                          accept_validation, give_up_validation};
    plan->input.smt = smt;
    plan_queue(plan, &validate, RANK_VALIDATE, (Task){0});
    plan_end_step(plan);
}

bool job_plan_is_done(const JobPlan *plan) {
    return plan->steps_left == 0;
}

void job_plan_count_pairs(const JobPlan *plan, size_t *done, size_t *total) {
    if (plan->proof)
        job_plan_count_pairs(plan->proof, done, total);
    if (plan->input.request->describe_only || (plan->proof && !job_plan_is_done(plan->proof)))
        return;
    const ViewSet views = request_views(plan->input.request, plan->input.description);
    for (View view = 0; plan->input.pairs && view <= VIEW_STATE; view++) {
        if (!(views & 1U << view))
            continue;
        *total += plan->input.pairs->len;
        *done += job_plan_is_done(plan) ? plan->input.pairs->len
                 : plan->shares[view]   ? shares_pairs_done(plan->shares[view])
                                        : plan->results[view]->pairs->len;
    }
}

const char *job_plan_activity(const JobPlan *plan) {
    const PlanStep *first = NULL;
    LIST_FOR_EACH (const PlanStep, step, plan->steps)
        first = !first || step->rank < first->rank ? step : first;
    return first ? first->kind->activity : plan->proof ? job_plan_activity(plan->proof) : NULL;
}

json_t *job_plan_dependencies(const JobPlan *plan) {
    return plan->dependencies;
}
