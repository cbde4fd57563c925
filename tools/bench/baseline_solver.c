/* Oracle-Guided synthesis as it was published: an SMT solver makes every choice. It finds one
 * consistent conjunction, then a second together with an example on which the two differ. */
#include "gen_spex/concept/space.h"
#include "tools/bench/trial.h"

typedef struct {
    Smt *smt;
    Z3_solver solver;
    size_t count;
    size_t predicates[PREDICATES_MAX]; /* of the example's literals, in a seeded order */
    Z3_ast literals[PREDICATES_MAX];   /* each, of the unknown example */
    Z3_ast chosen[PREDICATES_MAX];     /* whether the unknown conjunction has it */
} Synthesis;

static void add_example(Synthesis *synthesis, const Trial *trial, const Bits *cell) {
    Smt *smt = synthesis->smt;
    Z3_ast excluded = smt->no;
    for (size_t i = 0; i < synthesis->count; i++)
        if (bits_has(cell, synthesis->predicates[i]) !=
            bits_has(&trial->example, synthesis->predicates[i]))
            excluded = smt_or(smt, excluded, synthesis->chosen[i]);
    Z3_solver_assert(smt->z3, synthesis->solver,
                     cube_holds(&trial->target, cell) ? smt_not(smt, excluded) : excluded);
}

/* Whether the unknown example satisfies the conjunction of `model`, or else the unknown one. */
static Z3_ast accepts(const Synthesis *synthesis, Z3_model model) {
    Smt *smt = synthesis->smt;
    Z3_ast all = smt->yes;
    for (size_t i = 0; i < synthesis->count; i++) {
        Z3_ast chosen =
            model ? smt_evaluate(smt, model, synthesis->chosen[i]) : synthesis->chosen[i];
        all = smt_and(smt, all, smt_implies(smt, chosen, synthesis->literals[i]));
    }
    return all;
}

static Z3_model solve(const Synthesis *synthesis, Arena *arena, Z3_ast goal) {
    const Z3_lbool verdict = smt_check(synthesis->smt, synthesis->solver, &goal, 1);
    g_assert(verdict != Z3_L_UNDEF);
    return verdict == Z3_L_TRUE ? smt_model(synthesis->smt, arena, synthesis->solver) : NULL;
}

static void choose_literals(Synthesis *synthesis, const Trial *trial, const ConceptSpace *space,
                            guint32 seed) {
    g_autoptr(GRand) random = g_rand_new_with_seed(seed);
    for (size_t predicate = 0; predicate < trial->concept->predicates->len; predicate++) {
        if (!trial->concept->negations && !bits_has(&trial->example, predicate))
            continue;
        const gint32 place = g_rand_int_range(random, 0, (gint32)synthesis->count + 1);
        synthesis->predicates[synthesis->count++] = synthesis->predicates[place];
        synthesis->predicates[place] = predicate;
    }
    for (size_t i = 0; i < synthesis->count; i++) {
        Z3_ast predicate = space->predicates[synthesis->predicates[i]];
        synthesis->literals[i] = bits_has(&trial->example, synthesis->predicates[i])
                                     ? predicate
                                     : smt_not(space->smt, predicate);
        synthesis->chosen[i] = smt_fresh(space->smt, "chosen", space->smt->bools);
    }
}

static void check_learned(const Synthesis *synthesis, const Trial *trial, Z3_model model) {
    Bits chosen = {0};
    for (size_t i = 0; i < synthesis->count; i++)
        bits_put(&chosen, synthesis->predicates[i],
                 smt_holds(synthesis->smt, model, synthesis->chosen[i]));
    g_autoptr(Formula) learned = formula_new();
    formula_add(learned, (Cube[]){cube_of(&trial->example, &chosen)});
    if (!trial_is_exact(trial, learned))
        g_error("Oracle-Guided synthesis learned `%s` wrongly", trial->concept->name);
}

static size_t synthesise(const Trial *trial, const ConceptSpace *space, guint32 seed) {
    g_autoptr(Arena) arena = arena_new();
    Smt *smt = space->smt;
    Synthesis synthesis = {.smt = smt, .solver = smt_solver(smt, arena)}; /* with no time limit */
    for (size_t i = 0; i < trial->concept->n_variables; i++)
        Z3_solver_assert(smt->z3, synthesis.solver,
                         smt_admits(smt, &trial->concept->types[i], space->variables[i]));
    choose_literals(&synthesis, trial, space, seed);
    for (size_t questions = 0;; questions++) {
        Z3_model candidate = solve(&synthesis, arena, smt->yes);
        Z3_ast first = accepts(&synthesis, candidate);
        Z3_model second =
            solve(&synthesis, arena, smt_not(smt, smt_eq(smt, first, accepts(&synthesis, NULL))));
        if (!second) {
            check_learned(&synthesis, trial, candidate);
            return questions;
        }
        Bits cell = {0};
        for (size_t i = 0; i < trial->concept->predicates->len; i++)
            bits_put(&cell, i, smt_holds(smt, second, space->predicates[i]));
        add_example(&synthesis, trial, &cell);
    }
}

Spread baseline_oracle_guided_by_solver(const Trial *trial) {
    g_autoptr(Smt) smt = smt_new();
    g_autoptr(Arena) arena = arena_new();
    const ConceptSpace *space = concept_space_new(smt, arena, trial->concept);
    Spread spread = {0};
    for (guint32 seed = 1; seed <= SEEDS; seed++)
        spread_add(&spread, synthesise(trial, space, seed));
    return spread;
}
