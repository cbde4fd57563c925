#include "tools/diff/servois_compare.h"

#include "ops/read/servois/decide.h"
#include "ops/read/servois/infix.h"
#include "ops/read/servois/valuation.h"

static const char *call_text(const Valuation *valuation, bool of_b) {
    const Executions *executions = valuation->executions;
    const Operation *op = of_b ? executions->b : executions->a;
    const char *call = valuation_call(valuation, of_b);
    if (executions->view != VIEW_CALLS || !op->returns)
        return call;
    const Z3_ast *frame = executions->frame + (of_b ? executions->a->n_fields : 0);
    return arena_printf(executions->arena, "%s -> %s", call,
                        valuation_results(valuation, op, frame));
}

/* An execution of which `goal` holds, and `telling` too if it can. Clears *decided if the solver
 * gives up. */
static const CallPairText *find(const Executions *executions, Decider *decider, Z3_ast goal,
                                Z3_ast telling, bool *decided) {
    g_autoptr(GPtrArray) formulas = g_ptr_array_new();
    g_ptr_array_add(formulas, goal);
    Z3_model model = NULL, better = NULL;
    const Z3_lbool answer = decide_small(decider, formulas, &model);
    *decided &= answer != Z3_L_UNDEF;
    if (answer != Z3_L_TRUE)
        return NULL;
    g_ptr_array_add(formulas, telling);
    if (decide_small(decider, formulas, &better) == Z3_L_TRUE)
        model = better;
    const Valuation valuation = valuation_new(executions, model, false);
    CallPairText *calls = arena_alloc(executions->arena, CallPairText, 1);
    *calls = (CallPairText){call_text(&valuation, false), call_text(&valuation, true),
                            executions->view == VIEW_STATE ? valuation_state(&valuation) : NULL};
    return calls;
}

static Z3_ast read_condition(const Executions *executions, const Result *result, const Pair *pair,
                             GError **error) {
    const Description *version = result->description;
    const ScopeEntry *scope = executions_scope_of(
        executions, version, description_op(version, pair->a), description_op(version, pair->b));
    const Snippet text = snippet_at(executions->arena, (Place){0}, pair->condition);
    return infix_read(executions->semantics->signature, scope, &text, error);
}

static ConditionDifference compare(const Executions *executions, Z3_ast before, Z3_ast now) {
    Smt *smt = executions->smt;
    ConditionDifference difference = {.decided = true};
    if (before == now)
        return difference;
    Z3_ast less = smt_and(smt, before, smt_not(smt, now));
    Decider *decider = decider_new(executions->semantics->signature, executions->domain,
                                   smt_and(smt, less, executions->agree), executions->given);
    difference.less = find(executions, decider, less, executions->conflict, &difference.decided);
    difference.more = find(executions, decider, smt_and(smt, now, smt_not(smt, before)), smt->yes,
                           &difference.decided);
    return difference;
}

bool servois_compare(Smt *smt, Arena *arena, const Result *before, const Pair *old,
                     const Result *result, const Pair *pair, ConditionDifference *difference,
                     GError **error) {
    const Description *description = result->description;
    Executions *executions =
        executions_new(smt, arena, description, description_op(description, pair->a),
                       description_op(description, pair->b), result->view, error);
    if (executions && result->movers)
        executions_keep_order(executions);
    Z3_ast earlier = executions ? read_condition(executions, before, old, error) : NULL;
    Z3_ast now = earlier ? read_condition(executions, result, pair, error) : NULL;
    if (now)
        *difference = compare(executions, earlier, now);
    return now != NULL;
}
