#include "gen_spex/spaces/model/validate.h"

#include "gen_spex/infer/example.h"
#include "ops/run/reach.h"
#include "ops/smt/pair.h"

/* One call of an operation, from any state of which the facts and the invariant hold. */
typedef struct {
    Theory *theory;
    const Operation *op;
    Symbolic *before, *after;
    Z3_ast values[FIELDS_MAX];
} SymbolicCall;

static SymbolicCall symbolic_call_new(Smt *smt, Arena *arena, const Description *description,
                                      const Facts *facts, const Operation *op) {
    SymbolicCall step = {.theory = encode_theory(smt, arena, description), .op = op};
    step.before = symbolic_reachable(step.theory, description, facts);
    step.after = symbolic_copy(step.before);
    encode_arguments(step.theory, op, step.values);
    theory_assume(step.theory, encode_call(smt, op, step.after, smt->yes, step.values));
    return step;
}

static void start_facts(Smt *smt, const Description *description, Facts *facts) {
    g_autoptr(Arena) arena = arena_new();
    g_autoptr(State) initial = state_new(description);
    const Symbolic *start = symbolic_of(theory_new(smt, arena), initial);
    *facts = (Facts){.invariant_unproved = false};
    for (guint slot = 0; slot < description->variables->len; slot++)
        for (guint fact = FACT_KEY_MIN; fact & FACT_ALL; fact <<= 1)
            if (symbolic_keeps(start, slot, fact) == smt->yes)
                facts->of[slot] |= (guint8)fact;
}

/* Drops the facts that `op` breaks in `model`, or, with no model, all that it might break. Returns
 * the formula that says that one of the others is broken. */
static Z3_ast drop_broken(const SymbolicCall *step, const Description *description, Facts *facts,
                          Z3_model model, bool drop) {
    Smt *smt = step->theory->smt;
    Z3_ast broken = smt->no;
    for (guint slot = 0; slot < description->variables->len; slot++)
        for (guint fact = FACT_KEY_MIN; fact & FACT_ALL; fact <<= 1) {
            Z3_ast kept =
                facts->of[slot] & fact ? symbolic_keeps(step->after, slot, fact) : smt->yes;
            if (drop && kept != smt->yes && !(model && smt_holds(smt, model, kept)))
                facts->of[slot] &= (guint8)~fact;
            else
                broken = smt_or(smt, broken, smt_not(smt, kept));
        }
    return broken;
}

/* Houdini's algorithm: assume every fact, and drop those that a call can break until none can. */
static void find_facts(Smt *smt, const Description *description, Facts *facts) {
    enum { STEPS_MAX = 200000 }; /* of Z3's; a fact that is harder to prove is dropped */
    const size_t count = description->operations->len;
    for (size_t i = 0, unchanged = 0; unchanged < count; i = (i + 1) % count, unchanged++) {
        if (!description_op(description, i)->mutates)
            continue;
        g_autoptr(Arena) arena = arena_new();
        const SymbolicCall step =
            symbolic_call_new(smt, arena, description, facts, description_op(description, i));
        theory_limit(step.theory, STEPS_MAX);
        Z3_lbool answer = Z3_L_TRUE;
        Z3_ast broken = drop_broken(&step, description, facts, NULL, false);
        while ((answer = theory_check_one(step.theory, broken)) != Z3_L_FALSE) {
            Z3_model model =
                answer == Z3_L_TRUE ? smt_model(smt, arena, step.theory->solver) : NULL;
            Z3_ast rest = drop_broken(&step, description, facts, model, true);
            broken = rest != broken ? rest : drop_broken(&step, description, facts, NULL, true);
            unchanged = (size_t)-1; /* this operation, too, was checked under facts that are gone */
        }
    }
}

static bool breaks_invariant(const State *before, Call call, State *after) {
    const Expr *invariant = before->description->invariant;
    state_assign(after, before);
    return interpret_expr(invariant, before, NULL, NULL) &&
           interpret_call(after, &call) != STEP_FORBIDDEN &&
           !interpret_expr(invariant, after, NULL, NULL);
}

static bool fail_invariant(const Description *description, const State *before, const Call *call,
                           GError **error) {
    const Place place = snippet_place(&description->invariant_text, 0);
    g_autoptr(Arena) arena = arena_new();
    g_autoptr(GString) name = g_string_new(NULL);
    call_print(name, call);
    g_autoptr(State) reached = state_new(description);
    g_autoptr(State) after = state_new(description);
    const Walk walk = {description, kinds_infer(arena, description), false, 0};
    g_autoptr(Script) script = before ? reach_state(&walk, before, reached) : script_new();
    if (breaks_invariant(reached, *call, after)) {
        script_append(script, call);
        g_autofree char *calls = example_script_text(script);
        g_autofree char *state = state_text(after);
        return fail_at(error, place,
                       "the invariant does not hold: %s breaks it\n"
                       "On a new object, these calls leave %s:\n    %s",
                       name->str, state, calls);
    }
    g_autofree char *state = before ? state_text(before) : g_strdup("a very large state");
    return fail_at(error, place,
                   "the invariant cannot be proved: %s breaks it from %s\n"
                   "No calls were found that build that state. If none can, strengthen the "
                   "invariant to rule it out.",
                   name->str, state);
}

static bool fail_with_counterexample(const SymbolicCall *step, const Description *description,
                                     const GPtrArray *broken, GError **error) {
    Theory *theory = step->theory;
    g_autoptr(GPtrArray) terms = symbolic_constants(step->before);
    for (size_t i = 0; i < step->op->n_args; i++)
        g_ptr_array_add(terms, step->values[i]);
    Z3_model model = theory_small_model(theory, broken, terms);
    Call call = {.op = step->op};
    for (size_t i = 0; i < step->op->n_args; i++)
        call.values[i] = smt_number(theory->smt, model, step->values[i]);
    g_autoptr(State) before = symbolic_concretise(step->before, model);
    return fail_invariant(description, before, &call, error);
}

static bool check_preserved(Smt *smt, const Description *description, Facts *facts,
                            const Operation *op, GError **error) {
    if (!op->mutates || !description->invariant || facts->invariant_unproved)
        return true;
    g_autoptr(Arena) arena = arena_new();
    const SymbolicCall step = symbolic_call_new(smt, arena, description, facts, op);
    GPtrArray *broken = arena_list(arena);
    g_ptr_array_add(broken,
                    smt_not(smt, encode_expr(smt, description->invariant, step.after, NULL)));
    const Z3_lbool answer = theory_check(step.theory, broken);
    facts->invariant_unproved = answer == Z3_L_UNDEF;
    return answer != Z3_L_TRUE || fail_with_counterexample(&step, description, broken, error);
}

static bool check_callable(Smt *smt, const Description *description, const Facts *facts,
                           const Operation *op, GError **error) {
    if (!op->requirement)
        return true;
    g_autoptr(Arena) arena = arena_new();
    const SymbolicCall step = symbolic_call_new(smt, arena, description, facts, op);
    return theory_check_one(step.theory, smt->yes) != Z3_L_FALSE ||
           fail_at(error, snippet_place(&op->requires_text, 0),
                   "this `requires` is never true%s, so `%s` can never be called",
                   description->invariant ? " where the invariant holds" : "", op->name);
}

static bool check_start(const Description *description, GError **error) {
    g_autoptr(State) initial = state_new(description);
    if (!description->invariant || interpret_expr(description->invariant, initial, NULL, NULL))
        return true;
    g_autofree char *state = state_text(initial);
    return fail_at(error, snippet_place(&description->invariant_text, 0),
                   "the invariant does not hold of a new object, where %s", state);
}

bool validate_model(Smt *smt, const Description *description, Facts *facts, GError **error) {
    if (!check_start(description, error))
        return false;
    start_facts(smt, description, facts);
    find_facts(smt, description, facts);
    for (guint i = 0; i < description->operations->len; i++)
        if (!check_preserved(smt, description, facts, description_op(description, i), error))
            return false;
    /* The facts were proved under the invariant, and fall with it. */
    if (facts->invariant_unproved || smt_expired(smt))
        *facts = (Facts){.invariant_unproved = true};
    for (guint i = 0; i < description->operations->len; i++)
        if (!check_callable(smt, description, facts, description_op(description, i), error))
            return false;
    return true;
}
