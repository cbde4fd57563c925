#include "ops/smt/unroll.h"

typedef struct {
    Z3_ast values[FIELDS_MAX];
} ArgumentTerms;

/* One call: of the operation whose index `selector` is, or none. */
typedef struct {
    Smt *smt;
    const Description *description;
    bool mutators_only;
    Z3_ast selector;
    ArgumentTerms *arguments; /* for each operation */
} UnrolledCall;

Theory *unroll_theory(Smt *smt, Arena *arena, const Description *description) {
    enum { STEPS = 400000 };
    Theory *theory = encode_theory(smt, arena, description);
    theory_limit(theory, STEPS);
    return theory;
}

static Unrolled *unrolled_new(Arena *arena) {
    Unrolled *unrolled = arena_alloc(arena, Unrolled, 1);
    *unrolled = (Unrolled){arena_list(arena), arena_list(arena)};
    return unrolled;
}

static bool offers(const UnrolledCall *choice, size_t index) {
    return !choice->mutators_only || description_op(choice->description, index)->mutates;
}

static const UnrolledCall *add_choice(Unrolled *unrolled, Theory *theory,
                                      const Description *description, bool mutators_only) {
    Smt *smt = theory->smt;
    UnrolledCall *choice = arena_alloc(theory->arena, UnrolledCall, 1);
    *choice =
        (UnrolledCall){smt, description, mutators_only, smt_fresh(smt, "choice", smt->ints),
                       arena_alloc(theory->arena, ArgumentTerms, description->operations->len)};
    for (guint i = 0; i < description->operations->len; i++) {
        const Operation *op = description_op(description, i);
        if (!offers(choice, i))
            continue;
        encode_arguments(theory, op, choice->arguments[i].values);
        for (size_t arg = 0; arg < op->n_args; arg++)
            g_ptr_array_add(unrolled->arguments, choice->arguments[i].values[arg]);
    }
    g_ptr_array_add(unrolled->choices, choice);
    return choice;
}

static Z3_ast chosen(const UnrolledCall *choice, size_t index) {
    return smt_eq(choice->smt, choice->selector, smt_int(choice->smt, index));
}

static void run_choice(Theory *theory, const UnrolledCall *choice, Symbolic *state) {
    Smt *smt = theory->smt;
    for (guint i = 0; i < choice->description->operations->len; i++) {
        if (!offers(choice, i))
            continue;
        ArgumentTerms call = choice->arguments[i];
        Z3_ast guard = chosen(choice, i);
        Z3_ast allowed =
            encode_call(smt, description_op(choice->description, i), state, guard, call.values);
        theory_assume(theory, smt_implies(smt, guard, allowed));
    }
}

Unrolled *unroll(Theory *theory, const Description *description, Symbolic *state, size_t steps) {
    Unrolled *unrolled = unrolled_new(theory->arena);
    for (size_t step = 0; step < steps; step++)
        run_choice(theory, add_choice(unrolled, theory, description, true), state);
    return unrolled;
}

void unroll_read(const Unrolled *unrolled, Z3_model model, Script *script) {
    LIST_FOR_EACH (const UnrolledCall, choice, unrolled->choices) {
        const Number index = smt_number(choice->smt, model, choice->selector);
        if (index < 0 || index >= choice->description->operations->len ||
            !offers(choice, (size_t)index))
            continue;
        Call call = {.op = description_op(choice->description, (size_t)index)};
        for (size_t arg = 0; arg < call.op->n_args; arg++)
            call.values[arg] = smt_number(choice->smt, model, choice->arguments[index].values[arg]);
        script_append(script, &call);
    }
}

/* That the call is allowed in just one of the states, or has other results. */
static Z3_ast tells_apart(const UnrolledCall *choice, size_t index, Symbolic *const states[2]) {
    Smt *smt = choice->smt;
    const Operation *op = description_op(choice->description, index);
    ArgumentTerms calls[2] = {choice->arguments[index], choice->arguments[index]};
    Z3_ast allowed[2], same = smt->yes;
    for (int side = 0; side < 2; side++)
        allowed[side] =
            encode_call(smt, op, symbolic_copy(states[side]), smt->yes, calls[side].values);
    for (size_t i = op->n_args; i < op->n_fields; i++)
        same = smt_and(smt, same, smt_eq(smt, calls[0].values[i], calls[1].values[i]));
    same = smt_implies(smt, allowed[0], same);
    return smt_not(smt, smt_and(smt, smt_eq(smt, allowed[0], allowed[1]), same));
}

Script *unroll_suffix(Smt *smt, const State *one, const State *other, const Facts *facts,
                      size_t steps) {
    const Description *description = one->description;
    g_autoptr(Arena) arena = arena_new();
    Theory *theory = unroll_theory(smt, arena, description);
    Symbolic *states[2];
    states[0] = symbolic_of(theory, one, facts);
    states[1] = symbolic_of(theory, other, facts);
    Unrolled *unrolled = unroll(theory, description, states[0], steps - 1);
    for (guint i = 0; i < unrolled->choices->len; i++)
        run_choice(theory, g_ptr_array_index(unrolled->choices, i), states[1]);
    const UnrolledCall *last = add_choice(unrolled, theory, description, false);
    Z3_ast differs = smt->no;
    for (guint i = 0; i < description->operations->len; i++) {
        Z3_ast told = tells_apart(last, i, states);
        differs = smt_or(smt, differs, smt_and(smt, chosen(last, i), told));
    }
    theory_assume(theory, differs);
    const GPtrArray *nothing = arena_list(arena);
    if (theory_check(theory, nothing) != Z3_L_TRUE)
        return NULL;
    Script *script = script_new();
    unroll_read(unrolled, theory_small_model(theory, nothing, unrolled->arguments), script);
    return script;
}
