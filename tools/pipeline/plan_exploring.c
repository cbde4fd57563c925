#include "tools/pipeline/plan_exploring.h"

static void give_up_exploring(PlanStep *step, const char *why) {
    plan_give_up_view(step, step->task.view, why);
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
    plan_accept_pairs(step, merged);
    plan_give_up_view(step, view, plan_out_of_time);
    plan->findings[view] = json_incref(json_object_get(merged, "finding"));
}

static void accept_share(PlanStep *step, json_t *answer) {
    shares_accept(step->plan->shares[step->task.view], step->task.share, answer);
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
        plan_queue(plan, &kind, plan->next_rank++,
                   (Task){.view = view, .share = i, .shares = count});
}

void plan_queue_exploring(JobPlan *plan, View view) {
    static const PlanStepKind query = {"exploring", WORK_RUN, task_query, plan_accept_pairs,
                                       give_up_exploring};
    if (plan->input.request->query)
        plan_queue(plan, &query, plan->next_rank++, (Task){.view = view});
    else
        queue_shares(plan, view, plan->input.request->jobs);
}
