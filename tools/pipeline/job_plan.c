#include "tools/pipeline/job_plan.h"

#include "gen_spex/result/pair_json.h"
#include "tools/pipeline/inferred.h"
#include "tools/pipeline/pair_cache.h"
#include "tools/pipeline/shares.h"
#include "tools/pipeline/threads_task.h"

/* Of several failures, that of the lowest rank is reported, whichever came first in time. */
enum { RANK_VALIDATE, RANK_BUILD, RANK_AUDIT, RANK_THREADS, RANK_FIRST_PAIR };

/* Descriptions are finished one after another, so that results come as the run goes on. Building
 * and validating start this many descriptions early for each core, so that none is left idle. */
enum { HEAD_START_PER_CORE = 2 };

static const char out_of_time[] = "ran out of time; a longer --timeout may help";

struct JobPlan {
    Arena *arena;
    JobInput input;
    Pool *pool;
    long order;
    Cache *cache; /* or NULL */
    DescriptionOutcome *outcome;
    bool model_free;
    Result *results[VIEW_COUNT];       /* NULL for a view that is not wanted */
    PairCache *pair_cache[VIEW_COUNT]; /* likewise, and with no cache */
    Shares *shares[VIEW_COUNT];        /* with no model, while exploring */
    json_t *findings[VIEW_COUNT];      /* after which exploring went on; or NULL */
    json_t *threads;                   /* the answer of task_threads; or NULL */
    json_t *dependencies;
    /* An inferred model is proved by a plan of its own, which counts as a step of its parent. */
    JobPlan *proof, *parent;

    GPtrArray *steps;  /* of PlanStep *: those not finished */
    size_t steps_left; /* jobs not finished, and one for job_plan_prove */
    bool needs_solver, built, validated;
    bool timed_out; /* validating ran out of time, so the pairs may be weaker than they could be */
    size_t next_rank, failed_rank;
};

typedef struct PlanStep PlanStep;

typedef struct {
    const char *activity; /* for the progress line and for errors */
    WorkKind work;
    json_t *(*run)(const Task *task);
    void (*accept)(PlanStep *step, json_t *answer);
    /* Makes the best of a job that overran its limit, or of a solver that crashed. Where NULL, that
     * is an error. */
    void (*give_up)(PlanStep *step, const char *why);
} PlanStepKind;

struct PlanStep {
    const PlanStepKind *kind;
    JobPlan *plan;
    size_t rank;
    Task task;
};

/* Takes `error`. `script` may be NULL. */
static void fail(JobPlan *plan, size_t rank, GError *error, const char *script) {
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
        fail(plan, rank, error, json_string_value(json_object_get(answer, "script")));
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

static void accept_proof(JobPlan *plan);

/* Hands over the results after the last step. */
static void end_step(JobPlan *plan) {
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
        accept_proof(plan->parent);
        end_step(plan->parent);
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
        step->kind->give_up(step, out_of_time);
    else
        fail(plan, step->rank,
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
        fail(plan, step->rank,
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
    end_step(plan);
}

/* Sets the task's `input`. */
static void queue(JobPlan *plan, const PlanStepKind *kind, size_t rank, Task task) {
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

/* The pair as it now stands in the result, or NULL after a failure. */
static Pair *add_record(JobPlan *plan, size_t rank, View view, json_t *record) {
    g_autoptr(Document) document = document_wrap(plan->arena, record);
    Pair *pair = pair_from_json(plan->input.description, document_root(document));
    GError *error = NULL;
    if (document_check(document, &error) && result_add_pair(plan->results[view], pair, &error))
        return pair;
    fail(plan, rank, error, NULL);
    return NULL;
}

static json_t *learn_or_query(const Task *task) {
    return task->input->request->query ? task_query(task) : task_pair(task);
}

static void accept_pairs(PlanStep *step, json_t *answer) {
    JobPlan *plan = step->plan;
    if (plan->input.request->query)
        plan->outcome->answer = json_incref(answer);
    const View view = step->task.view;
    const json_t *records = json_object_get(answer, "pairs");
    for (size_t i = 0; i < json_array_size(records); i++) {
        Pair *pair = add_record(plan, step->rank, view, json_array_get(records, i));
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

static void give_up_pair(PlanStep *step, const char *why) {
    add_unknown_pair(step->plan, step->task.view, step->task.pair, "the solver", why);
}

static PairIndex wanted_pair(const JobPlan *plan, guint index) {
    return g_array_index(plan->input.pairs, PairIndex, index);
}

static bool lacks(const JobPlan *plan, View view, PairIndex pair) {
    return plan->results[view] && !result_find_pair(plan->results[view], pair.a, pair.b);
}

static void give_up_view(const PlanStep *step, View view, const char *why) {
    const JobPlan *plan = step->plan;
    for (guint i = 0; i < plan->input.pairs->len; i++)
        if (lacks(plan, view, wanted_pair(plan, i)))
            add_unknown_pair(plan, view, wanted_pair(plan, i), step->kind->activity, why);
}

static void give_up_exploring(PlanStep *step, const char *why) {
    give_up_view(step, step->task.view, why);
}

static void queue_shares(JobPlan *plan, View view, unsigned jobs);

static void end_share(PlanStep *step) {
    JobPlan *plan = step->plan;
    const View view = step->task.view;
    if (!shares_end(plan->shares[view]))
        return;
    if (shares_disagree(plan->shares[view])) {
        queue_shares(plan, view, 1);
        return;
    }
    g_autoptr(json_t) merged =
        shares_merge(g_steal_pointer(&plan->shares[view]), plan->input.request->effort);
    accept_pairs(step, merged);
    give_up_view(step, view, out_of_time);
    plan->findings[view] = json_incref(json_object_get(merged, "finding"));
}

static void accept_share(PlanStep *step, json_t *answer) {
    accept_part(step, answer);
    end_share(step);
}

static void give_up_share(PlanStep *step, G_GNUC_UNUSED const char *why) {
    end_share(step);
}

static void queue_shares(JobPlan *plan, View view, unsigned jobs) {
    static const PlanStepKind kind = {"exploring", WORK_RUN, task_explore, accept_share,
                                      give_up_share};
    plan->shares[view] = shares_new(plan->arena, plan->input.pairs->len, jobs);
    const size_t count = shares_count(plan->shares[view]);
    for (size_t i = 0; i < count; i++)
        queue(plan, &kind, plan->next_rank++, (Task){.view = view, .share = i, .shares = count});
}

static void queue_exploring(JobPlan *plan, View view) {
    static const PlanStepKind query = {"exploring", WORK_RUN, task_query, accept_pairs,
                                       give_up_exploring};
    if (plan->input.request->query)
        queue(plan, &query, plan->next_rank++, (Task){.view = view});
    else
        queue_shares(plan, view, plan->input.request->jobs);
}

static void queue_pairs(JobPlan *plan) {
    static const PlanStepKind kind = {"proving conditions", WORK_SOLVE, learn_or_query,
                                      accept_pairs, give_up_pair};
    if (!plan->built || !plan->validated)
        return;
    for (View view = 0; view <= VIEW_STATE; view++)
        for (guint i = 0; i < plan->input.pairs->len; i++)
            if (lacks(plan, view, wanted_pair(plan, i)))
                queue(plan, &kind, plan->next_rank++,
                      (Task){.view = view, .pair = wanted_pair(plan, i)});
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
        give_up_view(step, view, why);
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
        fail(plan, RANK_BUILD, error, NULL);
        return;
    }
    const View first = plan->results[VIEW_CALLS] ? VIEW_CALLS : VIEW_ARGS;
    for (guint i = plan->input.pairs->len; i-- > 0;)
        if (!lacks(plan, first, wanted_pair(plan, i)))
            g_array_remove_index(plan->input.pairs, i);
    for (View view = 0; plan->input.pairs->len > 0 && view < VIEW_STATE; view++)
        if (plan->results[view])
            queue_exploring(plan, view);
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
            add_record(plan, RANK_AUDIT, view, record);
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
        queue(plan, &kind, RANK_THREADS, (Task){0});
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
        queue(plan, &infer, RANK_AUDIT, (Task){0});
        return;
    }
    if (!plan->model_free)
        queue(plan, &audit, RANK_AUDIT, (Task){0});
    for (View view = 0; plan->model_free && view <= VIEW_STATE; view++)
        if (plan->results[view])
            queue_exploring(plan, view);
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
        json_t *record = pair_cache ? pair_cache_find(pair_cache, wanted_pair(plan, i)) : NULL;
        const Pair *pair = record ? add_record(plan, RANK_AUDIT, view, record) : NULL;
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
        queue(plan, &build, RANK_BUILD, (Task){0});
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
        fail(plan, RANK_VALIDATE, error, NULL);
}

static bool begin_trial(JobPlan *plan, GError **error) {
    static const PlanStepKind trial = {"trying the functions", WORK_BUILD, task_trial, accept_trial,
                                       NULL};
    plan->input.folder = pool_add_folder(plan->pool, error);
    if (plan->input.folder)
        queue(plan, &trial, RANK_BUILD, (Task){0});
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
        fail(plan, RANK_VALIDATE, error, NULL);
    if (!plan->needs_solver)
        end_step(plan);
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
    queue(plan, &validate, RANK_VALIDATE, (Task){0});
    end_step(plan);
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
