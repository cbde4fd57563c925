/* Oracle-Guided synthesis as it was published: an SMT solver makes every choice. It finds one
 * consistent conjunction, then a second together with an example on which the two differ. */
#include "gen_spex/concept/space.h"
#include "ops/smt/operators.h"
#include "tools/bench/problem.h"

typedef struct {
    Smt *smt;
    Z3_solver solver;
    size_t count;
    size_t predicates[PREDICATES_MAX]; /* of the example's literals, in a seeded order */
    Z3_ast literals[PREDICATES_MAX];   /* each, of the unknown example */
    Z3_ast chosen[PREDICATES_MAX];     /* whether the unknown conjunction has it */
} GuidedSynthesis;

static void add_example(GuidedSynthesis *synthesis, const Problem *problem, const Bits *cell) {
    Smt *smt = synthesis->smt;
    Z3_ast excluded = smt->no;
    for (size_t i = 0; i < synthesis->count; i++)
        if (bits_has(cell, synthesis->predicates[i]) !=
            bits_has(&problem->example, synthesis->predicates[i]))
            excluded = smt_or(smt, excluded, synthesis->chosen[i]);
    Z3_solver_assert(smt->z3, synthesis->solver,
                     cube_holds(&problem->target, cell) ? smt_not(smt, excluded) : excluded);
}

/* Whether the unknown example satisfies the conjunction of `model`, or else the unknown one. */
static Z3_ast accepts(const GuidedSynthesis *synthesis, Z3_model model) {
    Smt *smt = synthesis->smt;
    Z3_ast all = smt->yes;
    for (size_t i = 0; i < synthesis->count; i++) {
        Z3_ast chosen =
            model ? smt_evaluate(smt, model, synthesis->chosen[i]) : synthesis->chosen[i];
        all = smt_and(smt, all, smt_implies(smt, chosen, synthesis->literals[i]));
    }
    return all;
}

static Z3_model solve(const GuidedSynthesis *synthesis, Arena *arena, Z3_ast goal) {
    const Z3_lbool verdict = smt_check(synthesis->smt, synthesis->solver, &goal, 1);
    g_assert(verdict != Z3_L_UNDEF);
    return verdict == Z3_L_TRUE ? smt_model(synthesis->smt, arena, synthesis->solver) : NULL;
}

static void choose_literals(GuidedSynthesis *synthesis, const Problem *problem,
                            const ConceptSpace *space, guint32 seed) {
    g_autoptr(GRand) random = g_rand_new_with_seed(seed);
    for (size_t predicate = 0; predicate < problem->concept->predicates->len; predicate++) {
        if (!problem->concept->negations && !bits_has(&problem->example, predicate))
            continue;
        const gint32 place = g_rand_int_range(random, 0, (gint32)synthesis->count + 1);
        synthesis->predicates[synthesis->count++] = synthesis->predicates[place];
        synthesis->predicates[place] = predicate;
    }
    for (size_t i = 0; i < synthesis->count; i++) {
        Z3_ast predicate = space->predicates[synthesis->predicates[i]];
        synthesis->literals[i] = bits_has(&problem->example, synthesis->predicates[i])
                                     ? predicate
                                     : smt_not(space->smt, predicate);
        synthesis->chosen[i] = smt_fresh(space->smt, "chosen", space->smt->bools);
    }
}

static void check_learned(const GuidedSynthesis *synthesis, const Problem *problem,
                          Z3_model model) {
    Bits chosen = {0};
    for (size_t i = 0; i < synthesis->count; i++)
        bits_put(&chosen, synthesis->predicates[i],
                 smt_holds(synthesis->smt, model, synthesis->chosen[i]));
    g_autoptr(Formula) learned = formula_new();
    formula_add(learned, (Cube[]){cube_of(&problem->example, &chosen)});
    if (!problem_is_exact(problem, learned))
        g_error("Oracle-Guided synthesis learned `%s` wrongly", problem->concept->name);
}

static size_t synthesise(const Problem *problem, const ConceptSpace *space, guint32 seed) {
    g_autoptr(Arena) arena = arena_new();
    Smt *smt = space->smt;
    GuidedSynthesis synthesis = {.smt = smt,
                                 .solver = smt_solver(smt, arena)}; /* with no time limit */
    for (size_t i = 0; i < problem->concept->n_variables; i++)
        Z3_solver_assert(smt->z3, synthesis.solver,
                         smt_admits(smt, &problem->concept->types[i], space->variables[i]));
    choose_literals(&synthesis, problem, space, seed);
    for (size_t questions = 0;; questions++) {
        Z3_model candidate = solve(&synthesis, arena, smt->yes);
        Z3_ast first = accepts(&synthesis, candidate);
        Z3_model second =
            solve(&synthesis, arena, smt_not(smt, smt_eq(smt, first, accepts(&synthesis, NULL))));
        if (!second) {
            check_learned(&synthesis, problem, candidate);
            return questions;
        }
        Bits cell = {0};
        for (size_t i = 0; i < problem->concept->predicates->len; i++)
            bits_put(&cell, i, smt_holds(smt, second, space->predicates[i]));
        add_example(&synthesis, problem, &cell);
    }
}

Spread baseline_oracle_guided_by_solver(const Problem *problem) {
    g_autoptr(Smt) smt = smt_new();
    g_autoptr(Arena) arena = arena_new();
    const ConceptSpace *space = concept_space_new(smt, arena, problem->concept);
    Spread spread = {0};
    for (guint32 seed = 1; seed <= SEEDS; seed++)
        spread_add(&spread, synthesise(problem, space, seed));
    return spread;
}
