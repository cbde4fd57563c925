#include "tools/bench/problem.h"

#include "gen_spex/concept/concept_learner.h"
#include "tools/bench/cost.h"

typedef struct {
    const Problem *problem;
    const ConceptSpace *space;
    LearningEffort *effort;
    double answered; /* when the wait for the next question began */
} TimedOracle;

static Reply ask(void *data, const Point *point, G_GNUC_UNUSED size_t number,
                 G_GNUC_UNUSED GError **error) {
    TimedOracle *timed = data;
    const double wait = 1000 * (cost_processor_now() - timed->answered);
    timed->effort->milliseconds += wait;
    timed->effort->longest_wait = MAX(timed->effort->longest_wait, wait);
    const Bits cell = concept_space_cell_of(timed->space, point);
    timed->answered = cost_processor_now();
    return cube_holds(&timed->problem->target, &cell) ? REPLY_YES : REPLY_NO;
}

bool problem_is_exact(const Problem *problem, const Formula *formula) {
    ARRAY_FOR_EACH (const Bits, cell, problem->cells)
        if (formula_holds(formula, cell) != cube_holds(&problem->target, cell))
            return false;
    return true;
}

bool problem_learn(const Problem *problem, bool as_published, LearningEffort *effort,
                   GError **error) {
    *effort = (LearningEffort){0};
    TimedOracle timed = {.problem = problem, .effort = effort, .answered = cost_processor_now()};
    g_autoptr(Smt) smt = smt_new();
    g_autoptr(Arena) arena = arena_new();
    const ConceptLearner learner = {.space = concept_space_new(smt, arena, problem->concept),
                                    .oracle = {ask, &timed},
                                    .answers = arena_list(arena),
                                    .as_published = as_published};
    timed.space = learner.space;
    g_autoptr(Formula) formula = concept_learner_learn(&learner, error);
    if (!formula)
        return false;
    effort->questions = learner.answers->len;
    effort->atoms = formula_atoms(formula);
    if (problem_is_exact(problem, formula))
        return true;
    g_set_error(error, SPEX_ERROR, ERROR_FINDING, "spex learned `%s` wrongly",
                problem->concept->name);
    return false;
}
