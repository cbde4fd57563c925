#include "gen_spex/spaces/model/validate.h"

#include "gen_spex/infer/example.h"
#include "gen_spex/spaces/model/invariant_guesses.h"
#include "gen_spex/spaces/model/invariants.h"
#include "gen_spex/spaces/model/wrapping.h"
#include "ops/run/cast_advice.h"
#include "ops/run/reach.h"
#include "ops/smt/call.h"

static void start_facts(Smt *smt, const Description *description, Facts *facts) {
    g_autoptr(Arena) arena = arena_new();
    g_autoptr(State) initial = state_new(description);
    const Symbolic *start = symbolic_of(theory_new(smt, arena), initial, facts);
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
    start_facts(smt, description, facts);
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

/* The call, from a state that the invariant allows, that breaks it. */
typedef struct {
    const State *before; /* NULL if it is very large */
    Call call;
    const char *wrapped; /* a variable whose wrapping is the only way to break it, or NULL */
} Breach;

static bool fail_wrapped(const Description *description, const Breach *breach, const Script *script,
                         const char *calls, const char *state, GError **error) {
    g_autofree char *advice = cast_advice(description, script);
    fail_at(error, snippet_place(&description->invariant_text, 0),
            "the invariant does not hold once `%s` wraps, as an unsigned value does in C\n"
            "On a new object, these calls leave %s:\n    %s\n%s%s"
            "Say in the invariant and the models what the code does then; for example, the "
            "distance between two `uint8_t` counters is `(uint8_t)(x - y)`.",
            breach->wrapped, state, calls, advice ? advice : "", advice ? "\n" : "");
    if (error)
        (*error)->code = ERROR_FINDING;
    return false;
}

/* An invariant that fails only by wrapping in a state that may not exist is just not assumed. */
static bool report_breach(const Description *description, const Breach *breach, Facts *facts,
                          GError **error) {
    const State *before = breach->before;
    const Call *call = &breach->call;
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
        if (breach->wrapped)
            return fail_wrapped(description, breach, script, calls, state, error);
        return fail_at(error, place,
                       "the invariant does not hold: %s breaks it\n"
                       "On a new object, these calls leave %s:\n    %s",
                       name->str, state, calls);
    }
    facts->invariant_unproved = true;
    if (breach->wrapped)
        return true;
    g_autofree char *state = before ? state_text(before) : g_strdup("a very large state");
    return fail_at(error, place,
                   "the invariant cannot be proved: %s breaks it from %s\n"
                   "No calls were found that build that state. If none can, strengthen the "
                   "invariant to rule it out.",
                   name->str, state);
}

/* The formula that says that the call breaks the invariant, in a list. */
static GPtrArray *breaking(const SymbolicCall *step, const Description *description) {
    Smt *smt = step->theory->smt;
    GPtrArray *broken = arena_list(step->theory->arena);
    g_ptr_array_add(broken, smt_not(smt, encode_invariant(smt, description->invariant, step->after,
                                                          POLARITY_FALSE)));
    return broken;
}

/* See Breach.wrapped. */
static const char *blame_wrapping(Smt *smt, const Description *description, const Facts *facts,
                                  const Operation *op) {
    g_autoptr(Arena) arena = arena_new();
    Facts unwrapped = *facts;
    wrapping_assume_none(description, &unwrapped);
    const SymbolicCall step = symbolic_call_new(smt, arena, description, &unwrapped, op);
    if (theory_check(step.theory, breaking(&step, description)) != Z3_L_FALSE)
        return NULL;
    ARRAY_FOR_EACH (const Conversion, conversion, symbolic_unwrapped(step.after))
        if (!conversion->op && !(facts->of[conversion->index] &
                                 (conversion->is_key ? FACT_KEYS_FIT : FACT_VALUES_FIT)))
            return description_variable(description, conversion->index)->name;
    return NULL;
}

static bool check_preserved(Smt *smt, const Description *description, Facts *facts,
                            const Operation *op, GError **error) {
    if (!op->mutates || !description->invariant || facts->invariant_unproved)
        return true;
    g_autoptr(Arena) arena = arena_new();
    const SymbolicCall step = symbolic_call_new(smt, arena, description, facts, op);
    const GPtrArray *broken = breaking(&step, description);
    const Z3_lbool answer = theory_check(step.theory, broken);
    facts->invariant_unproved = answer == Z3_L_UNDEF;
    if (answer != Z3_L_TRUE)
        return true;
    g_autoptr(GPtrArray) terms = symbolic_constants(step.before);
    for (size_t i = 0; i < op->n_args; i++)
        g_ptr_array_add(terms, step.values[i]);
    symbolic_add_fillers(step.before, terms);
    Z3_model model = theory_small_model(step.theory, broken, terms);
    g_autoptr(State) before = symbolic_concretise(step.before, model);
    Breach breach = {before, {.op = op}, blame_wrapping(smt, description, facts, op)};
    for (size_t i = 0; i < op->n_args; i++)
        breach.call.values[i] = smt_number(smt, model, step.values[i]);
    return report_breach(description, &breach, facts, error);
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
    *facts = (Facts){.invariant_unproved = false};
    g_autoptr(Arena) arena = arena_new();
    const GPtrArray *guesses = invariant_guesses(arena, description);
    wrapping_assume_none(description, facts);
    do {
        *facts->inferred = '\0';
        find_facts(smt, description, facts);
        invariants_infer(smt, description, guesses, facts);
        if (*facts->inferred)
            find_facts(smt, description, facts);
    } while (wrapping_find(smt, description, facts));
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
