#include "gen_spex/spaces/tested/tested_space.h"

#include "gen_spex/infer/example.h"
#include "gen_spex/spaces/tested/clauses.h"
#include "gen_spex/spaces/tested/predicates.h"
#include "gen_spex/spaces/tested/refute.h"
#include "gen_spex/spaces/tested/unconfirmed.h"
#include "harness/explore/witness_replay.h"
#include "ops/run/interpret.h"

struct TestedSample {
    Sample sample;
    size_t row;
    const Number *frame;
    Script *traces[2];
    bool differ_by_equal;
};

static bool is_wanted(const TestedSpace *self, const TestedRow *row, Want want) {
    Witness *const *witnesses = row->observation->witnesses;
    if (want != WANT_COMMUTING)
        return want == WANT_ANY || witnesses[false];
    return witnesses[true] && (witnesses[false] ? !self->shown_look_alike : !row->doubted);
}

static SearchResult exists(Space *space, const Query *query, Bits *cell) {
    TestedSpace *self = (TestedSpace *)space;
    g_autofree Rows *rows = tested_rows_matching(self, query);
    FOR_EACH_ROW(index, self, rows) {
        if (!is_wanted(self, &self->rows[index], query->want))
            continue;
        if (cell)
            *cell = self->cells[index];
        return SEARCH_FOUND;
    }
    return SEARCH_NONE;
}

static Sample *sample_of(TestedSpace *self, size_t index, bool commutes) {
    Arena *arena = self->space.arena;
    TestedRow *row = &self->rows[index];
    if (row->samples[commutes])
        return &row->samples[commutes]->sample;
    const Witness *witness = row->observation->witnesses[commutes];
    TestedSample *made = row->samples[commutes] = arena_alloc(arena, TestedSample, 1);
    Execution *execution = witness_replay(self->observed, witness, made->traces);
    made->sample =
        (Sample){.commutes = commutes,
                 .key = arena_own(arena, execution_encode(execution), g_free),
                 .execution = arena_own(arena, execution, (GDestroyNotify)execution_free)};
    made->row = index;
    made->frame = row->observation->frame;
    made->differ_by_equal = witness->by_probe && witness->probe.kind == PROBE_EQUAL;
    for (size_t i = 0; i < 2; i++)
        arena_own(arena, made->traces[i], (GDestroyNotify)script_free);
    return &made->sample;
}

static Sample *find_conflict(TestedSpace *self, const Rows *rows) {
    size_t best = self->n_rows, least = G_MAXSIZE;
    FOR_EACH_ROW(index, self, rows) {
        const Witness *conflict = self->rows[index].observation->witnesses[false];
        if (conflict && conflict->size < least) {
            best = index;
            least = conflict->size;
        }
    }
    return best < self->n_rows ? sample_of(self, best, false) : NULL;
}

/* A conflict if one can be found: it settles the cell, and a commuting one would not. */
static Sample *find_any(TestedSpace *self, const Rows *rows) {
    Sample *conflict = find_conflict(self, rows);
    const size_t first = tested_rows_next(self, rows, 0);
    if (conflict || first == self->n_rows)
        return conflict;
    return sample_of(self, first, !unconfirmed_search(self, first));
}

/* One with a look-alike, until that has been shown; then those for which none can be found. */
static Sample *find_commuting(TestedSpace *self, const Rows *rows) {
    for (int mixed = !self->shown_look_alike; mixed >= 0; mixed--)
        FOR_EACH_ROW(index, self, rows) {
            TestedRow *row = &self->rows[index];
            if (!is_wanted(self, row, WANT_COMMUTING) ||
                (row->observation->witnesses[false] != NULL) != mixed)
                continue;
            if (!mixed)
                unconfirmed_examine(self, index);
            if (is_wanted(self, row, WANT_COMMUTING) &&
                observations_confirm(self->observed, row->observation))
                return sample_of(self, index, true);
        }
    return NULL;
}

static SearchResult find(Space *space, const Query *query, Sample **sample) {
    static const Number no_values[PAIR_SLOTS_MAX];
    TestedSpace *self = (TestedSpace *)space;
    g_autofree Rows *rows = tested_rows_matching(self, query);
    *sample = query->want == WANT_ANY        ? find_any(self, rows)
              : query->want == WANT_CONFLICT ? find_conflict(self, rows)
                                             : find_commuting(self, rows);
    /* Only `ask` can report a stop, and it needs a sample. */
    if (!batch_works(self->observed->batches)) {
        TestedSample *placeholder = arena_alloc(space->arena, TestedSample, 1);
        *placeholder =
            (TestedSample){.sample = {.key = "", .has_no_look_alike = true}, .frame = no_values};
        *sample = &placeholder->sample;
    }
    return *sample ? SEARCH_FOUND : SEARCH_NONE;
}

static SearchResult look_alike(Space *space, const Sample *commuting, Sample **conflict) {
    TestedSpace *self = (TestedSpace *)space;
    const size_t index = ((const TestedSample *)commuting)->row;
    if (!unconfirmed_search(self, index))
        return SEARCH_NONE;

    self->shown_look_alike = true;
    *conflict = sample_of(self, index, false);
    return SEARCH_FOUND;
}

static bool holds(Space *space, const Sample *sample, size_t predicate) {
    return interpret_expr(((const TestedSpace *)space)->exprs[predicate], NULL,
                          ((const TestedSample *)sample)->frame, NULL);
}

static bool batch_report(const BatchRunner *batches, GError **error) {
    if (batches->error)
        g_propagate_error(error, g_error_copy(batches->error));
    else if (batches->disturbed)
        g_set_error(error, SPEX_ERROR, ERROR_FINDING,
                    "the code of `%s` answers differently after other scripts have been run",
                    batches->description->name);
    else if (batches->expired)
        fail_at(error, (Place){0}, "time ran out; try a longer --timeout");
    return batch_works(batches);
}

/* The code gave its verdict when the execution was found, and again when it became a sample. */
static bool ask(Space *space, Sample *sample, GError **error) {
    (void)sample;
    return batch_report(((const TestedSpace *)space)->observed->batches, error);
}

static Example *show(Space *space, const Sample *sample) {
    (void)space;
    const TestedSample *shown = (const TestedSample *)sample;
    Example *example = example_of_traces(sample->execution, shown->traces[0], shown->traces[1]);
    example->commutes = sample->commutes;
    if (shown->differ_by_equal)
        example_add_row(example, "then `equal`", "false", "false", true);
    return example;
}

static Expr *parse(const TestedSpace *self, const Snippet *condition, GError **error) {
    const Observations *observed = self->observed;
    return condition_parse(self->space.arena, observed->profile->description, observed->a,
                           observed->b, observed->view, condition, error);
}

static bool has_samples(const TestedSpace *self) {
    for (size_t i = 0; i < self->n_rows; i++)
        if (self->rows[i].samples[false] || self->rows[i].samples[true])
            return true;
    return false;
}

static bool add_condition(Space *space, const Snippet *condition, GError **error) {
    TestedSpace *self = (TestedSpace *)space;
    const Expr *expr = parse(self, condition, error);
    if (!expr)
        return false;
    space_add_condition(space, condition->text);
    self->exprs[space->n_predicates - 1] = expr;
    if (!self->refutes_adopted) {
        self->revised |= refute_is_known(self, expr);
        return true;
    }
    g_autoptr(Formula) formula = formula_new();
    Cube given = {{{0}}, {{0}}};
    cube_put(&given, space->n_predicates - 1, true);
    formula_add(formula, &given);
    /* Samples hold on to the rows, so no new ones can be taken. It is a learned condition. */
    if (has_samples(self))
        return !refute(self, expr, formula) ||
               fail_at(error, (Place){0}, "the condition was refuted");
    refute_constants(self, expr);
    tested_rows_reload(self);
    refute(self, expr, formula);
    tested_rows_reload(self);
    return batch_report(self->observed->batches, error);
}

static void refine(Space *space, const Sample *commuting, const Cube *cube, bool needed) {
    unconfirmed_explain((TestedSpace *)space, ((const TestedSample *)commuting)->row, cube, needed);
}

static const char *prune(Space *space, Formula *condition) {
    return clauses_prune((TestedSpace *)space, condition);
}

static const SpaceClass tested_class = {.exists = exists,
                                        .find = find,
                                        .holds = holds,
                                        .ask = ask,
                                        .show = show,
                                        .add_condition = add_condition,
                                        .refine = refine,
                                        .look_alike = look_alike,
                                        .prune = prune};

TestedSpace *tested_space_new(Arena *arena, Observations *observed, PairHistory *history,
                              guint64 seed) {
    TestedSpace *self = arena_alloc(arena, TestedSpace, 1);
    self->space.class = &tested_class;
    self->space.arena = arena;
    self->observed = observed;
    self->history = history;
    self->seed = seed;
    self->space.deadline = observed->batches->deadline;
    self->disproved = arena_table(arena, NULL, NULL);
    arena_own(arena, &self->columns, (GDestroyNotify)columns_clear);
    tested_rows_reload(self);
    predicates_add_usual(self);
    self->n_usual = self->space.n_predicates;
    ARRAY_FOR_EACH (const Candidate, relation, history->earned_relations)
        tested_rows_add_predicate(self, relation->expr, relation->weight);
    return self;
}

bool tested_space_upholds(TestedSpace *space, const char *text, const Formula *formula) {
    const Snippet snippet = snippet_whole(space->space.arena, "condition", text);
    const Expr *expr = parse(space, &snippet, NULL);
    const BatchRunner *batches = space->observed->batches;
    const bool was_hurried = batches->hurried; /* If so, clauses_prune has allowed for it. */
    return expr && !refute(space, expr, formula) && batch_works(batches) &&
           (was_hurried || !batches->hurried || clauses_are_plain(space, formula));
}

bool tested_space_rejects_any(TestedSpace *space, const Formula *formula) {
    g_autofree Rows *rows = tested_rows_matching(space, &(Query){.fails = formula});
    FOR_EACH_ROW(index, space, rows) {
        if (observations_confirm(space->observed, space->rows[index].observation))
            return true;
    }
    return false;
}
