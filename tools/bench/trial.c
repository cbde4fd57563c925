#include "tools/bench/trial.h"

#include "gen_spex/concept/concept_learner.h"

#include <time.h>

typedef struct {
    const Trial *trial;
    const ConceptSpace *space;
    Taught *taught;
    double answered; /* when the wait for the next question began */
} Examiner;

/* Unlike the time of day, this does not count what else the machine is doing. */
static double processor_milliseconds(void) {
    return 1000.0 * (double)clock() / CLOCKS_PER_SEC;
}

static Reply ask(void *data, const Point *point, G_GNUC_UNUSED size_t number,
                 G_GNUC_UNUSED GError **error) {
    Examiner *examiner = data;
    const double wait = processor_milliseconds() - examiner->answered;
    examiner->taught->milliseconds += wait;
    examiner->taught->longest_wait = MAX(examiner->taught->longest_wait, wait);
    const Bits cell = concept_space_cell_of(examiner->space, point);
    examiner->answered = processor_milliseconds();
    return cube_holds(&examiner->trial->target, &cell) ? REPLY_YES : REPLY_NO;
}

GPtrArray *trial_series(Arena *arena, size_t count, TrialMaker *make, void *shared,
                        GError **error) {
    GPtrArray *trials = arena_list(arena);
    for (size_t i = 0; i < count; i++) {
        Trial *trial = make(arena, i, shared, error);
        if (!trial)
            return NULL;
        g_ptr_array_add(trials, trial);
    }
    return trials;
}

bool trial_is_exact(const Trial *trial, const Formula *formula) {
    for (size_t i = 0; i < trial->cells->len; i++) {
        const Bits *cell = &g_array_index(trial->cells, Bits, i);
        if (formula_holds(formula, cell) != cube_holds(&trial->target, cell))
            return false;
    }
    return true;
}

bool trial_teach(const Trial *trial, bool cautious, Taught *taught, GError **error) {
    *taught = (Taught){0};
    Examiner examiner = {.trial = trial, .taught = taught, .answered = processor_milliseconds()};
    g_autoptr(Smt) smt = smt_new();
    g_autoptr(Arena) arena = arena_new();
    const ConceptLearner lesson = {.space = concept_space_new(smt, arena, trial->concept),
                                   .teacher = {ask, &examiner},
                                   .answers = arena_list(arena),
                                   .cautious = cautious};
    examiner.space = lesson.space;
    g_autoptr(Formula) formula = concept_learner_learn(&lesson, error);
    if (!formula)
        return false;
    taught->questions = lesson.answers->len;
    taught->atoms = formula_atoms(formula);
    if (trial_is_exact(trial, formula))
        return true;
    g_set_error(error, SPEX_ERROR, ERROR_FINDING, "spex learned `%s` wrongly",
                trial->concept->name);
    return false;
}
