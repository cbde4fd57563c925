#include "gen_spex/spaces/model/invariants.h"

#include "ops/smt/call.h"

enum { STEPS_MAX = 400000 }; /* of Z3's, for each check; past that, a guess is given up */

/* A formula for each guess. */
static GPtrArray *encode_guesses(Theory *theory, const GPtrArray *guesses, Symbolic *state,
                                 Polarity polarity) {
    GPtrArray *formulas = arena_list(theory->arena);
    LIST_FOR_EACH (const Expr, guess, guesses)
        g_ptr_array_add(formulas, encode_invariant(theory->smt, guess, state, polarity));
    return formulas;
}

static void note_state(void *data, const Expr *expr) {
    if (expr->kind == EXPR_STATE)
        ((bool *)data)[expr->slot] = true;
}

static bool is_touched(const Description *description, const Expr *guess,
                       const SymbolicCall *step) {
    bool mentioned[VARIABLES_MAX] = {false};
    expr_visit(guess, note_state, mentioned);
    for (guint slot = 0; slot < description->variables->len; slot++)
        if (mentioned[slot] && !symbolic_unchanged(step->before, step->after, slot))
            return true;
    return false;
}

/* Drops the guesses that `op` can break, given the others. Returns whether there were any. */
static bool drop_broken(Smt *smt, const Description *description, const Facts *facts,
                        const Operation *op, GPtrArray *guesses) {
    g_autoptr(Arena) arena = arena_new();
    const SymbolicCall step = symbolic_call_new(smt, arena, description, facts, op);
    theory_limit(step.theory, STEPS_MAX);
    GPtrArray *before = encode_guesses(step.theory, guesses, step.before, POLARITY_TRUE);
    GPtrArray *after = arena_list(arena);
    LIST_FOR_EACH (const Expr, guess, guesses)
        g_ptr_array_add(after, is_touched(description, guess, &step)
                                   ? encode_invariant(smt, guess, step.after, POLARITY_FALSE)
                                   : smt->yes);
    for (const guint count = guesses->len;;) {
        Z3_ast kept = smt->yes;
        for (guint i = 0; i < after->len; i++)
            kept = smt_and(smt, kept, g_ptr_array_index(after, i));
        g_ptr_array_add(before, smt_not(smt, kept));
        const Z3_lbool answer = theory_check(step.theory, before);
        g_ptr_array_set_size(before, (int)guesses->len);
        if (answer == Z3_L_FALSE)
            return guesses->len < count;
        Z3_model model = answer == Z3_L_TRUE ? smt_model(smt, arena, step.theory->solver) : NULL;
        model = model && !smt_holds(smt, model, kept) ? model : NULL;
        for (guint i = guesses->len; i-- > 0;)
            if (after->pdata[i] != smt->yes && !(model && smt_holds(smt, model, after->pdata[i]))) {
                g_ptr_array_remove_index(guesses, i);
                g_ptr_array_remove_index(before, i);
                g_ptr_array_remove_index(after, i);
            }
    }
}

/* Drops each guess that the facts and the others imply, the last first. */
static void drop_implied(Smt *smt, const Description *description, const Facts *facts,
                         GPtrArray *guesses) {
    g_autoptr(Arena) arena = arena_new();
    Theory *theory = encode_theory(smt, arena, description);
    theory_limit(theory, STEPS_MAX);
    Symbolic *state = symbolic_reachable(theory, description, facts);
    GPtrArray *formulas = encode_guesses(theory, guesses, state, POLARITY_BOTH);
    for (guint i = guesses->len; i-- > 0;) {
        Z3_ast own = formulas->pdata[i];
        formulas->pdata[i] = smt_not(smt, own);
        const bool implied = theory_check(theory, formulas) == Z3_L_FALSE;
        formulas->pdata[i] = implied ? smt->yes : own;
        if (implied)
            g_ptr_array_remove_index(guesses, i);
    }
}

/* Houdini's algorithm. Each guess that is left is true of every reachable state, so leaving some
 * out for lack of room does no harm. */
void invariants_infer(Smt *smt, const Description *description, const GPtrArray *guesses,
                      Facts *facts) {
    g_autoptr(GPtrArray) left = g_ptr_array_copy((GPtrArray *)guesses, NULL, NULL);
    const size_t count = description->operations->len;
    for (size_t i = 0, unchanged = 0; unchanged < count && left->len; i = (i + 1) % count) {
        const Operation *op = description_op(description, i);
        unchanged =
            op->mutates && drop_broken(smt, description, facts, op, left) ? 1 : unchanged + 1;
    }
    if (left->len)
        drop_implied(smt, description, facts, left);
    g_autoptr(GString) text = g_string_new(NULL);
    LIST_FOR_EACH (const Expr, invariant, left) {
        expr_print(g_string_append(text, text->len ? " && (" : "("), invariant);
        if (g_string_append_c(text, ')')->len < sizeof facts->inferred)
            g_strlcpy(facts->inferred, text->str, sizeof facts->inferred);
    }
}
