#include "gen_spex/spaces/model/model_space.h"

#include "gen_spex/infer/example.h"
#include "gen_spex/spaces/model/derive.h"
#include "gen_spex/spaces/model/realise.h"
#include "gen_spex/spaces/model/spot_check.h"
#include "ops/lang/vocabulary.h"

static void define_last(ModelSpace *self, const Expr *expr) {
    const size_t index = self->solver.space.n_predicates - 1;
    self->exprs[index] = expr;
    self->solver.meanings.predicates[index] = pair_formula_encode(self->pair, expr);
}

bool model_space_add(ModelSpace *space, Expr *expr, guint8 weight) {
    if (!space_add_expr(&space->solver.space, expr, weight))
        return false;
    define_last(space, expr);
    return true;
}

static bool adopt(Space *space, const Snippet *condition, GError **error) {
    ModelSpace *self = (ModelSpace *)space;
    const Expr *expr = condition_parse(space->arena, self->inference->description, self->pair->a,
                                       self->pair->b, self->inference->view, condition, error);
    if (!expr)
        return false;
    space_add_condition(space, condition->text);
    define_last(self, expr);
    return true;
}

static bool holds(Space *space, const Sample *sample, size_t predicate) {
    const ModelSpace *self = (const ModelSpace *)space;
    const ModelSample *found = (const ModelSample *)sample;
    return found->start ? interpret_expr(self->exprs[predicate], found->start, found->frame, NULL)
                        : smt_holds(self->pair->smt, found->model,
                                    self->solver.meanings.predicates[predicate]);
}

/* One look-alike stands for many, whose states the invariant allows but which may not all exist. So
 * on each side of the model's constants and tests, one more execution is tried. */
static Search probe(ModelSpace *self, Query query, Sample **sample) {
    enum { PROBES_MAX = 24 };
    const Space *space = &self->solver.space;
    Z3_ast known = self->solver.meanings.look_alikes;
    self->solver.meanings.look_alikes = self->pair->smt->no;
    const Cube given = query.cube;
    Search search = SEARCH_NONE;
    for (size_t n = 0, literal = 0; literal < 2 * space->n_predicates && search != SEARCH_FOUND;
         literal++) {
        const size_t index = literal / 2;
        const guint8 weight = space->predicates[index].weight;
        if (weight < WEIGHT_CONSTANT || weight > WEIGHT_BRANCH || ++n > PROBES_MAX ||
            bits_has(&self->probed[literal % 2], index) || bits_has(&given.care, index))
            continue;
        bits_put(&self->probed[literal % 2], index, true);
        query.cube = given;
        cube_put(&query.cube, index, literal % 2);
        search = realise(self, &query, self->pair->smt->yes, sample);
    }
    self->solver.meanings.look_alikes = known;
    return search == SEARCH_FOUND ? search : SEARCH_NONE;
}

static Search find(Space *space, const Query *query, Sample **sample) {
    ModelSpace *self = (ModelSpace *)space;
    const Smt *smt = self->pair->smt;
    const Search search = realise(self, query, smt->yes, sample);
    return search == SEARCH_NONE && query->want == WANT_COMMUTING &&
                   self->solver.meanings.look_alikes != smt->no
               ? probe(self, *query, sample)
               : search;
}

static Search look_alike(Space *space, const Sample *commuting, Sample **conflict) {
    ModelSpace *self = (ModelSpace *)space;
    const PairFormula *pair = self->pair;
    Smt *smt = pair->smt;
    if (self->inference->view == VIEW_STATE)
        return SEARCH_NONE;
    Z3_ast same = smt->yes;
    for (size_t slot = 0; slot < pair->a->n_fields + pair->b->n_fields; slot++) {
        Z3_ast field = pair->frame[slot];
        const Sort sort = Z3_get_sort(smt->z3, field) == smt->bools ? SORT_BOOL : SORT_INT;
        Z3_ast value = smt_value(smt, sort, ((const ModelSample *)commuting)->frame[slot]);
        if (g_ptr_array_find(self->solver.visible, field, NULL))
            same = smt_and(smt, same, smt_eq(smt, field, value));
    }
    const Search search = realise(self, &(Query){.want = WANT_CONFLICT}, same, conflict);
    if (search != SEARCH_FOUND)
        return search;
    solver_space_add_look_alike(&self->solver, ((const ModelSample *)*conflict)->model);
    for (size_t i = 0; i < space->n_predicates; i++)
        bits_put(&self->probed[holds(space, *conflict, i)], i, true);
    return search;
}

static bool ask(Space *space, Sample *sample, GError **error) {
    CodeOracle *session = ((const ModelSpace *)space)->inference->session;
    bool commutes = sample->commutes;
    if (session && sample->execution &&
        !code_oracle_ask(session, sample->execution, &commutes, error))
        return false;
    sample->commutes = commutes && sample->doubt != DOUBT_UNTOLD;
    return true;
}

static Sample *mirror(Space *space, const Sample *sample) {
    const Execution *execution = sample->execution;
    if (!execution || execution->a.op != execution->b.op)
        return NULL;
    Execution *swapped =
        arena_own(space->arena, execution_copy(execution), (GDestroyNotify)execution_free);
    swapped->a = execution->b;
    swapped->b = execution->a;
    swapped->b_first = !execution->b_first;
    ModelSample *image = arena_alloc(space->arena, ModelSample, 1);
    image->sample = (Sample){.commutes = sample->commutes,
                             .doubt = sample->doubt,
                             .key = arena_own(space->arena, execution_encode(swapped), g_free),
                             .execution = swapped};
    image->start = ((const ModelSample *)sample)->start;
    execution_frame(swapped, image->frame);
    return &image->sample;
}

static Example *show(Space *space, const Sample *sample) {
    const Description *description = ((const ModelSpace *)space)->inference->description;
    if (!sample->execution)
        return NULL;
    g_autoptr(Script) ab = execution_trace(description, sample->execution, false);
    g_autoptr(Script) ba = execution_trace(description, sample->execution, true);
    Example *example = example_of_traces(sample->execution, ab, ba);
    g_free(example->state);
    example->state = state_text(((const ModelSample *)sample)->start);
    example->commutes = sample->commutes;
    return example;
}

static bool refutes(Space *space, size_t predicate) {
    const ModelSpace *self = (const ModelSpace *)space;
    return spot_check_refutes(self->inference->description, self->pair->a, self->pair->b,
                              self->exprs[predicate]);
}

static Bits reasons(Space *space, Sample *commuting) {
    return derive_reasons((ModelSpace *)space, (ModelSample *)commuting);
}

static void enrich(Space *space, const Sample *commuting, const Cube *cube, bool needed) {
    derive_predicates((ModelSpace *)space, (const ModelSample *)commuting, cube, needed);
}

static const SpaceClass model_class = {.exists = solver_space_exists,
                                       .find = find,
                                       .holds = holds,
                                       .ask = ask,
                                       .show = show,
                                       .adopt = adopt,
                                       .enrich = enrich,
                                       .look_alike = look_alike,
                                       .reasons = reasons,
                                       .refutes = refutes,
                                       .mirror = mirror};

static GPtrArray *visible_fields(const PairFormula *pair, View view) {
    GPtrArray *visible = arena_list(pair->arena);
    for (int side = 0; side < 2; side++) {
        const Operation *op = side ? pair->b : pair->a;
        for (size_t i = 0; i < op->n_fields && view_sees_field(view, op, i); i++)
            g_ptr_array_add(visible, pair->frame[(side ? pair->a->n_fields : 0) + i]);
    }
    return visible;
}

Space *model_space_new(Smt *smt, Arena *arena, const Inference *inference, const Operation *a,
                       const Operation *b) {
    const Description *description = inference->description;
    PairFormula *pair = pair_formula_new(smt, arena, description, &inference->facts, a, b);
    ModelSpace *self = arena_alloc(arena, ModelSpace, 1);
    self->solver.space.class = &model_class;
    self->solver.space.arena = arena;
    self->solver.space.deadline = smt->deadline;
    self->solver.theory = pair->theory;
    self->solver.meanings = (Meanings){smt, pair->commutes, pair->conflicts, smt->no, {NULL}};
    self->solver.visible = visible_fields(pair, inference->view);
    self->inference = inference;
    self->pair = pair;
    self->walk = (Walk){description, kinds_infer(arena, description), inference->session != NULL,
                        smt->deadline};
    const GArray *candidates =
        vocabulary_candidates(arena, description, self->walk.kinds, a, b, inference->view);
    for (guint i = 0; i < candidates->len; i++) {
        const Candidate *candidate = &g_array_index(candidates, Candidate, i);
        model_space_add(self, candidate->expr, candidate->weight);
    }
    return &self->solver.space;
}
