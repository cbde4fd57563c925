/* The interpreter and the encoding are written separately, and must agree. */
#include "ops/run/interpret.h"
#include "ops/smt/pair.h"
#include "tests/ops/random_model.h"

#include <criterion/criterion.h>
#include <signal.h>
#include <stdio.h>

typedef struct {
    Call a, b;
    bool allowed;
    State *end;
} Ran;

static Ran run(Arena *arena, const State *start, Call a, Call b, bool b_first) {
    Ran ran = {a, b, false, arena_own(arena, state_copy(start), (GDestroyNotify)state_free)};
    ran.allowed = interpret_call(ran.end, b_first ? &ran.b : &ran.a) != STEP_FORBIDDEN &&
                  interpret_call(ran.end, b_first ? &ran.a : &ran.b) != STEP_FORBIDDEN;
    return ran;
}

static bool commute(const Ran *one, const Ran *other) {
    return one->allowed && other->allowed && call_same_results(&one->a, &other->a) &&
           call_same_results(&one->b, &other->b) && state_equal(one->end, other->end);
}

static const Operation *any_op(GRand *rand, const Description *description) {
    return description_op(description,
                          (size_t)g_rand_int_range(rand, 0, (int)description->operations->len));
}

static State *random_state(GRand *rand, const Description *description) {
    State *state = state_new(description);
    for (int i = g_rand_int_range(rand, 0, 9); i > 0; i--) {
        Call call = random_call(rand, any_op(rand, description));
        interpret_call(state, &call);
    }
    return state;
}

/* Makes the pair's unknown state the given one, by fixing everything that is read of it. */
static void pin_state(PairFormula *pair, const State *state) {
    Smt *smt = pair->smt;
    for (guint slot = 0; slot < pair->description->variables->len; slot++) {
        const Type *key = description_variable(pair->description, slot)->key;
        for (size_t i = 0; i < state->stores[slot].n_entries; i++)
            symbolic_apply(pair->start, slot, smt->yes, key ? EXPR_IN : EXPR_INDEX,
                           key ? smt_value(smt, key->sort, state->stores[slot].entries[i].key)
                               : smt_int(smt, i));
    }
    Symbolic *known = symbolic_of(pair->theory, state, &(Facts){0});
    const GArray *readings = symbolic_readings(pair->start);
    for (guint i = 0; i < readings->len; i++) {
        const Reading *reading = &g_array_index(readings, Reading, i);
        Z3_ast value = reading->method == EXPR_STATE
                           ? symbolic_scalar(known, reading->slot)
                           : symbolic_apply(known, reading->slot, smt->yes, reading->method,
                                            reading->argument);
        theory_assume(pair->theory, smt_eq(smt, reading->constant, value));
    }
}

static Z3_ast frame_is(const PairFormula *pair, const Ran *ran, bool with_results) {
    Smt *smt = pair->smt;
    Z3_ast all = smt->yes;
    for (int side = 0; side < 2; side++) {
        const Call *call = side ? &ran->b : &ran->a;
        for (size_t i = 0; i < (with_results ? call->op->n_fields : call->op->n_args); i++)
            all = smt_and(smt, all,
                          smt_eq(smt, pair->frame[(side ? pair->a->n_fields : 0) + i],
                                 smt_value(smt, call->op->fields[i].type->sort, call->values[i])));
    }
    return all;
}

/* Returns whether the execution was allowed. */
static bool check_one(Smt *smt, GRand *rand, const Description *description, guint32 seed) {
    g_autoptr(Arena) arena = arena_new();
    g_autoptr(State) start = random_state(rand, description);
    const Call a = random_call(rand, description_op(description, 0));
    const Call b = random_call(rand, any_op(rand, description));
    const bool b_first = g_rand_boolean(rand);
    const Ran own = run(arena, start, a, b, b_first), other = run(arena, start, a, b, !b_first);
    PairFormula *pair = pair_formula_new(smt, arena, description, &(Facts){0}, a.op, b.op);
    pin_state(pair, start);
    theory_assume(pair->theory, frame_is(pair, &own, false));
    theory_assume(pair->theory, b_first ? pair->b_first : smt_not(smt, pair->b_first));
    cr_assert_eq(theory_check_one(pair->theory, smt->yes), own.allowed ? Z3_L_TRUE : Z3_L_FALSE,
                 "seed %u: whether the calls are allowed", seed);
    cr_assert_eq(theory_check_one(pair->theory, smt_not(smt, frame_is(pair, &own, true))),
                 Z3_L_FALSE, "seed %u: the results", seed);
    cr_assert_eq(theory_check_one(pair->theory, pair->conflicts),
                 own.allowed && !commute(&own, &other) ? Z3_L_TRUE : Z3_L_FALSE,
                 "seed %u: whether they conflict", seed);
    return own.allowed;
}

Test(encode, agrees_with_the_interpreter_on_random_models) {
    g_autoptr(Smt) smt = smt_new();
    size_t allowed = 0;
    for (guint32 n = 0; n < 400; n++) {
        const guint32 seed = n + n * SEEDS_NARROW % SEEDS_END;
        g_autoptr(Description) description = random_model(seed, seed < SEEDS_NARROW);
        g_autoptr(GRand) rand = g_rand_new_with_seed(seed);
        for (int i = 0; i < 3; i++)
            allowed += check_one(smt, rand, description, seed);
    }
    cr_assert_gt(allowed, 800);
}

Test(encode, a_conflict_that_the_solver_finds_is_one_for_the_interpreter) {
    g_autoptr(Smt) smt = smt_new();
    size_t confirmed = 0;
    for (guint32 seed = 1000; seed < 1200; seed++) {
        g_autoptr(Description) description = random_model(seed, false);
        g_autoptr(Arena) arena = arena_new();
        Call calls[] = {{.op = description_op(description, 0)},
                        {.op = description_op(description, 1)}};
        PairFormula *pair =
            pair_formula_new(smt, arena, description, &(Facts){0}, calls[0].op, calls[1].op);
        if (theory_check_one(pair->theory, pair->conflicts) != Z3_L_TRUE)
            continue;
        Z3_model model = smt_model(smt, arena, pair->solver);
        g_autoptr(State) start = symbolic_concretise(pair->start, model);
        if (!start)
            continue;
        for (int side = 0; side < 2; side++)
            for (size_t i = 0; i < calls[side].op->n_args; i++)
                calls[side].values[i] =
                    smt_number(smt, model, pair->frame[(side ? pair->a->n_fields : 0) + i]);
        const Ran ab = run(arena, start, calls[0], calls[1], false);
        const Ran ba = run(arena, start, calls[0], calls[1], true);
        cr_assert((ab.allowed || ba.allowed) && !commute(&ab, &ba), "seed %u", seed);
        confirmed++;
    }
    cr_assert_gt(confirmed, 80);
}

Test(encode, an_ill_sorted_term_stops_the_process, .signal = SIGTRAP) {
    g_autoptr(Smt) smt = smt_new();
    cr_assert_not_null(freopen("/dev/null", "w", stderr));
    smt_and(smt, smt_fresh(smt, "flag", smt->bools), smt_int(smt, 1));
}
