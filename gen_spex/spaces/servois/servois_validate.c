#include "gen_spex/spaces/servois/servois_validate.h"

#include "ops/read/servois/decide.h"
#include "ops/read/servois/eliminate.h"
#include "ops/read/servois/pointwise.h"
#include "ops/read/servois/valuation.h"

/* The short way, where Z3 can handle the quantifier. It is believed only when it finds nothing. */
static bool never_stuck(const Decider *decider, Z3_ast ensured, const GPtrArray *choices) {
    enum { STEPS_MAX = 100000 }; /* of Z3's; after that, find_stuck does without quantifiers */
    Smt *smt = decider->theory->smt;
    g_autoptr(Arena) arena = arena_new();
    Theory *theory = theory_new(smt, arena);
    theory_limit(theory, STEPS_MAX);
    theory_assume(theory, term_all(smt, decider->theory->axioms));
    theory_assume(theory, Z3_mk_forall_const(smt->z3, 1, choices->len, (Z3_app *)choices->pdata, 0,
                                             NULL, smt_not(smt, ensured)));
    return theory_check_one(theory, smt->yes) == Z3_L_FALSE;
}

/* Whether there is a place where `context` holds and `step` is allowed, but has no outcome. Each
 * outcome that is found rules out all the places that it serves for. */
static Z3_lbool find_stuck(const Executions *executions, Z3_ast context,
                           const MethodTransition *step, Z3_model *stuck) {
    enum { OUTCOMES_MAX = 64 }; /* their regions need never cover all; then it is unproved */
    Smt *smt = executions->smt;
    Z3_ast ensured = pointwise(smt, step->ensured);
    context = pointwise(smt, smt_and(smt, context, step->allowed));
    g_autoptr(GPtrArray) known = g_ptr_array_new();
    g_autoptr(GPtrArray) parts = term_parts(smt, ensured, true);
    bool chooses = false;
    LIST_FOR_EACH (Ast, part, parts)
        if (g_ptr_array_find(step->choices, part, NULL))
            chooses = true;
        else if (term_is_constant(smt, part))
            g_ptr_array_add(known, part);
    Decider *decider =
        decider_new(executions->semantics->signature, context, ensured, executions->given);
    if (chooses && never_stuck(decider, ensured, step->choices))
        return Z3_L_FALSE;
    g_autoptr(GPtrArray) unserved = g_ptr_array_new();
    g_ptr_array_add(unserved, smt_not(smt, ensured));
    for (int round = 0; round < OUTCOMES_MAX; round++) {
        const Z3_lbool left = decide_small(decider, unserved, stuck);
        if (left != Z3_L_TRUE || !chooses)
            return left;
        Z3_model outcome = NULL;
        const Z3_lbool served =
            decide_one(decider, smt_and(smt, ensured, term_pin(smt, *stuck, known)), &outcome);
        if (served != Z3_L_TRUE)
            return served == Z3_L_FALSE ? Z3_L_TRUE : Z3_L_UNDEF;
        g_ptr_array_add(unserved, smt_not(smt, eliminate_region(smt, outcome, ensured, known)));
    }
    return Z3_L_UNDEF;
}

/* Of the call b: from the first state, or `after` the call a. */
static bool check_outcome(const Executions *executions, bool after, Facts *facts, GError **error) {
    Smt *smt = executions->smt;
    const MethodTransition *first = executions->steps[false][false];
    Z3_ast context = executions->semantics->precondition;
    if (after)
        context = smt_and(smt, context, smt_and(smt, first->allowed, first->ensured));
    Z3_model model = NULL;
    const Z3_lbool stuck = find_stuck(executions, context, executions->steps[!after][true], &model);
    facts->invariant_unproved |= stuck == Z3_L_UNDEF;
    if (stuck != Z3_L_TRUE)
        return true;
    const Valuation valuation = valuation_new(executions, model, false);
    const char *state = valuation_state(&valuation);
    return fail_at(error,
                   method_of(executions->semantics->description, executions->b)->ensures->place,
                   "no outcome satisfies this `ensures`, though `requires` allows the call\n"
                   "The call is %s%s%s%s%s. Mend `ensures`, or rule this out in `requires`.",
                   valuation_call(&valuation, true), after ? ", after " : "",
                   after ? valuation_call(&valuation, false) : "", *state ? ", from " : "", state);
}

static bool check_method(const Semantics *semantics, const Operation *op, Facts *facts,
                         GError **error) {
    Smt *smt = semantics->smt;
    const Description *description = semantics->description;
    /* With no precondition, whatever a call leaves is a first state too. */
    const guint earlier = description->relational->precondition ? description->operations->len : 0;
    bool ok = true;
    for (guint i = 0; ok && i <= earlier; i++) {
        g_autoptr(Arena) arena = arena_new();
        const Operation *before = i ? description_op(description, i - 1) : op;
        ok = check_outcome(executions_new(smt, arena, description, before, op, VIEW_STATE, NULL),
                           i > 0, facts, error);
    }
    return ok;
}

static bool check_precondition(const Semantics *semantics, GError **error) {
    Smt *smt = semantics->smt;
    const Relational *file = semantics->description->relational;
    if (semantics->precondition == smt->yes)
        return true;
    Decider *decider =
        decider_new(semantics->signature, smt->yes, semantics->precondition, semantics->state);
    if (decide_one(decider, term_all(smt, semantics->signature->axioms), NULL) == Z3_L_FALSE)
        return fail_at(
            error, file->preamble->place,
            "what the preamble asserts cannot hold, where each declared sort is infinite");
    return !file->precondition ||
           decide_one(decider, semantics->precondition, NULL) != Z3_L_FALSE ||
           fail_at(error, file->precondition->place, "no state satisfies this `precondition`");
}

bool servois_validate(Smt *smt, const Description *description, Facts *facts, GError **error) {
    g_autoptr(Arena) arena = arena_new();
    const Semantics *semantics = semantics_new(smt, arena, description, error);
    if (!semantics)
        return false;
    g_autoptr(GPtrArray) open = g_ptr_array_new();
    LIST_FOR_EACH (const Operation, op, description->operations) {
        const MethodTransition *call = transition_new(semantics, op, 'a', error);
        if (!call)
            return false;
        if (call->ensured != smt->yes)
            g_ptr_array_add(open, (Operation *)op);
    }
    bool ok = check_precondition(semantics, error);
    for (guint i = 0; ok && i < open->len; i++)
        ok = check_method(semantics, g_ptr_array_index(open, i), facts, error);
    return ok;
}
