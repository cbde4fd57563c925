#include "gen_spex/concept/concept_learner.h"

#include "gen_spex/learner/c_spex.h"
#include "gen_spex/learner/minimise.h"

/* No proof follows Gen-SPEX here, so it probes more than it does for a pair of operations. */
enum { PROBES = 16 };
enum { EXHAUSTIVE_CELLS_MAX = 10000 }; /* each is a question */

/* One run of the learner. An undo ends it, and the next starts from the answers that are left. */
typedef struct {
    const ConceptLearner *self;
    Learner *learner;
    GHashTable *points; /* from a cell to its first example */
    bool undone;
    GError **error;
} LearnerRun;

static Reply ask_and_record(const ConceptLearner *self, Point *point, GError **error) {
    Reply reply;
    do
        reply = self->oracle.ask(self->oracle.data, point, self->answers->len + 1, error);
    while (reply == REPLY_UNDO && self->answers->len == 0);
    if (reply != REPLY_YES && reply != REPLY_NO)
        return reply;
    point->positive = reply == REPLY_YES;
    point->place = (Place){0};
    g_ptr_array_add(self->answers, point);
    return !self->keep || self->keep(self->keep_data, error) ? reply : REPLY_FAILED;
}

/* Takes answers back, and puts their questions again, until one is answered. */
static bool undo(const ConceptLearner *self, GError **error) {
    Reply reply = REPLY_UNDO;
    while (reply == REPLY_UNDO) {
        Point *last = g_ptr_array_remove_index(self->answers, self->answers->len - 1);
        if (self->keep && !self->keep(self->keep_data, error))
            return false;
        reply = ask_and_record(self, last, error);
    }
    return reply != REPLY_FAILED;
}

static Answer ask(void *data, const Bits *cell) {
    LearnerRun *run = data;
    Point *point = concept_space_point_in(run->self->space, cell, run->error);
    const Reply reply = point ? ask_and_record(run->self, point, run->error) : REPLY_FAILED;
    run->undone = reply == REPLY_UNDO;
    if (reply != REPLY_YES && reply != REPLY_NO)
        return ANSWER_STOP;
    g_hash_table_insert(run->points, g_memdup2(cell, sizeof *cell), point);
    return point->positive ? ANSWER_YES : ANSWER_NO;
}

/* `points` ends in NULL. */
static bool fail_showing(const Concept *concept, const Point *const *points, const char *cause,
                         const char *advice, GError **error) {
    const Place place = points[0]->place.source ? points[0]->place : concept->place;
    g_autoptr(GString) shown = g_string_new(NULL);
    for (const Point *const *point = points; *point; point++) {
        g_autofree char *text = point_text(concept, *point, false);
        g_string_append_printf(shown, "\n  %s %s", (*point)->positive ? "yes:" : "no: ", text);
        if ((*point)->place.source)
            g_string_append_printf(shown, "  (%s:%zu)", (*point)->place.source->path,
                                   place_line((*point)->place));
    }
    fail_at(error, place, "%s; %s", cause, advice);
    if (error) {
        g_autofree char *message = (*error)->message;
        (*error)->message = g_strconcat(message, shown->str, NULL);
    }
    return false;
}

static bool tell_all(LearnerRun *run, const GPtrArray *points) {
    const ConceptSpace *space = run->self->space;
    LIST_FOR_EACH (Point, point, points) {
        const Bits cell = concept_space_cell_of(space, point);
        const Point *earlier = g_hash_table_lookup(run->points, &cell);
        if (earlier && earlier->positive != point->positive)
            return fail_showing(space->concept, (const Point *[]){point, earlier, NULL},
                                "no predicate tells these two examples apart",
                                "add one that does, or correct one of them", run->error);
        if (!earlier) {
            g_hash_table_insert(run->points, g_memdup2(&cell, sizeof cell), point);
            learner_tell(run->learner, &cell, point->positive);
        }
    }
    return true;
}

static void fail_inconsistent(const LearnerRun *run, const GArray *cells) {
    const Concept *concept = run->self->space->concept;
    g_autofree const Point **points = g_new0(const Point *, cells->len + 1);
    for (size_t i = 0; i < cells->len; i++)
        points[i] = g_hash_table_lookup(run->points, &g_array_index(cells, Bits, i));
    g_autofree char *cause =
        g_strdup_printf("no %s of the predicates fits %s", concept_shape_name(concept->shape),
                        cells->len > 1 ? "these examples" : "this example");
    const char *advice =
        concept->is_chart ? "correct one, or make them two patterns"
        : concept->negations
            ? "correct an example, add a predicate, or write `shape: any`"
            : "correct an example, add a predicate, or write `negations: true` or `shape: any`";
    fail_showing(concept, points, cause, advice, run->error);
}

static Formula *run_algorithm(const LearnerRun *run) {
    const ConceptSpace *space = run->self->space;
    if (space->concept->shape == CONCEPT_ANY)
        return gen_spex(run->learner);
    const SpexOptions options = {space->concept->negations, run->self->as_published};
    g_autoptr(GArray) inconsistent = g_array_new(false, false, sizeof(Bits));
    Formula *formula = (space->concept->shape == CONCEPT_CONJUNCTION ? c_spex : d_spex)(
        run->learner, options, inconsistent);
    if (inconsistent->len > 0)
        fail_inconsistent(run, inconsistent);
    return formula;
}

/* Asks about the cells that have no example yet, until one refutes the formula. */
static Proof ask_the_rest(LearnerRun *run, const GArray *cells, const Formula *formula) {
    for (size_t i = 0; cells && i < cells->len; i++) {
        const Bits *cell = &g_array_index(cells, Bits, i);
        if (g_hash_table_contains(run->points, cell))
            continue;
        const Answer answer = ask(run, cell);
        if (answer == ANSWER_STOP)
            return PROOF_STOP;
        learner_tell(run->learner, cell, answer == ANSWER_YES);
        if (formula_holds(formula, cell) != (answer == ANSWER_YES))
            return PROOF_REFUTED;
    }
    return PROOF_HOLDS;
}

static Formula *learn_once(LearnerRun *run, const GArray *cells) {
    if (!tell_all(run, run->self->space->concept->examples) || !tell_all(run, run->self->answers))
        return NULL;
    for (;;) {
        g_autoptr(Formula) formula = run_algorithm(run);
        const Proof proof = formula ? ask_the_rest(run, cells, formula) : PROOF_STOP;
        if (proof != PROOF_REFUTED)
            return proof == PROOF_HOLDS ? g_steal_pointer(&formula) : NULL;
    }
}

/* `cells` are those that must all be asked about, or NULL. */
static Formula *learn_with_undo(const ConceptLearner *self, const GArray *cells, GError **error) {
    for (;;) {
        g_autoptr(GHashTable) points =
            g_hash_table_new_full(bits_key_hash, bits_key_equal, g_free, NULL);
        LearnerRun run = {.self = self, .points = points, .error = error};
        g_autoptr(Learner) learner = learner_new(self->space->domain, (Oracle){ask, &run});
        learner_set_probes(learner, PROBES);
        run.learner = learner;
        Formula *formula = learn_once(&run, cells);
        if (!run.undone || !undo(self, error))
            return formula;
    }
}

Formula *concept_learner_learn(const ConceptLearner *self, GError **error) {
    const ConceptSpace *space = self->space;
    g_autoptr(GArray) cells =
        self->exhaustive ? domain_list(space->domain, EXHAUSTIVE_CELLS_MAX) : NULL;
    if (self->exhaustive && !cells && !space->domain->gave_up) {
        fail_at(
            error, space->concept->place,
            "--exhaustive would ask more than %d questions; leave it out, or use fewer predicates",
            EXHAUSTIVE_CELLS_MAX);
        return NULL;
    }
    g_autoptr(Formula) formula = learn_with_undo(self, cells, error);
    if (!formula && space->domain->gave_up)
        concept_space_fail_undecided(space, error);
    if (formula && space->concept->shape == CONCEPT_ANY)
        return minimise_within(space->domain, formula);
    return g_steal_pointer(&formula);
}
