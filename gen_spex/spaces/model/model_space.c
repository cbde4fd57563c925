#include "gen_spex/spaces/model/model_space.h"

#include "gen_spex/infer/example.h"
#include "gen_spex/spaces/model/concretise.h"
#include "gen_spex/spaces/model/model_vocabulary.h"
#include "gen_spex/spaces/model/spot_check.h"
#include "gen_spex/spaces/model/wrapping.h"
#include "ops/lang/vocabulary.h"
#include "ops/smt/operators.h"
#include "ops/smt/project.h"

static SearchResult exists(Space *space, const Query *query, Bits *cell) {
    const ModelSpace *self = (const ModelSpace *)space;
    Smt *smt = self->pair->smt;
    g_autoptr(GPtrArray) formulas = query_encode(&self->encoding, query);
    const SearchResult search = search_result_of(theory_check(self->pair->theory, formulas));
    if (search != SEARCH_FOUND || !cell)
        return search;
    g_autoptr(Arena) arena = arena_new();
    Z3_model model = smt_model(smt, arena, self->pair->theory->solver);
    *cell = (Bits){{0}};
    for (size_t i = 0; i < space->n_predicates; i++)
        bits_put(cell, i, smt_holds(smt, model, self->encoding.predicates[i]));
    return search;
}

static bool is_visible(void *data, Z3_ast constant) {
    return g_ptr_array_find(((const ModelSpace *)data)->visible, constant, NULL);
}

/* `model` is of a conflict. Adds to `look_alikes` what it shows of the visible constants, and as
 * much more as has a conflict for the same reason. */
static void add_look_alike(ModelSpace *space, Z3_model model) {
    Smt *smt = space->pair->smt;
    g_autoptr(GPtrArray) reasons = model_vocabulary_axioms(space);
    g_ptr_array_add(reasons, space->encoding.conflicts);
    g_autoptr(GPtrArray) literals = project_onto(smt, model, reasons, is_visible, space);
    Z3_ast region = smt->yes;
    for (guint i = 0; literals && i < literals->len; i++)
        region = smt_and(smt, region, g_ptr_array_index(literals, i));
    for (guint i = 0; !literals && i < space->visible->len; i++) {
        Z3_ast constant = g_ptr_array_index(space->visible, i);
        region = smt_and(smt, region, smt_eq(smt, constant, smt_evaluate(smt, model, constant)));
    }
    space->encoding.look_alikes = smt_or(smt, space->encoding.look_alikes, region);
}

static bool holds(Space *space, const Sample *sample, size_t predicate) {
    const ModelSpace *self = (const ModelSpace *)space;
    const ModelSample *found = (const ModelSample *)sample;
    return found->start
               ? interpret_expr(self->exprs[predicate], found->start, found->frame, NULL)
               : smt_holds(self->pair->smt, found->model, self->encoding.predicates[predicate]);
}

/* One look-alike stands for many, whose states the invariant allows but which may not all exist. So
 * on each side of the model's constants and tests, one more execution is tried. */
static SearchResult probe(ModelSpace *self, Query query, Sample **sample) {
    enum { PROBES_MAX = 24 }; /* literals; each costs a check and a script */
    const Space *space = &self->space;
    Z3_ast known = self->encoding.look_alikes;
    self->encoding.look_alikes = self->pair->smt->no;
    const Cube given = query.cube;
    SearchResult search = SEARCH_NONE;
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
        search = concretise_execution(self, &query, self->pair->smt->yes, sample);
    }
    self->encoding.look_alikes = known;
    return search == SEARCH_FOUND ? search : SEARCH_NONE;
}

static SearchResult find(Space *space, const Query *query, Sample **sample) {
    ModelSpace *self = (ModelSpace *)space;
    const Smt *smt = self->pair->smt;
    const SearchResult search = concretise_execution(self, query, smt->yes, sample);
    return search == SEARCH_NONE && query->want == WANT_COMMUTING &&
                   self->encoding.look_alikes != smt->no
               ? probe(self, *query, sample)
               : search;
}

static SearchResult look_alike(Space *space, const Sample *commuting, Sample **conflict) {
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
        if (g_ptr_array_find(self->visible, field, NULL))
            same = smt_and(smt, same, smt_eq(smt, field, value));
    }
    const SearchResult search =
        concretise_execution(self, &(Query){.want = WANT_CONFLICT}, same, conflict);
    if (search != SEARCH_FOUND)
        return search;
    add_look_alike(self, ((const ModelSample *)*conflict)->model);
    for (size_t i = 0; i < space->n_predicates; i++)
        bits_put(&self->probed[holds(space, *conflict, i)], i, true);
    return search;
}

static bool ask(Space *space, Sample *sample, GError **error) {
    CodeOracle *oracle = ((const ModelSpace *)space)->inference->oracle;
    bool commutes = sample->commutes;
    if (oracle && sample->execution &&
        !code_oracle_ask(oracle, sample->execution, &commutes, error))
        return false;
    sample->commutes = commutes && sample->missing != MISSING_SUFFIX;
    return true;
}

static Sample *mirror(Space *space, const Sample *sample) {
    const Execution *execution = sample->execution;
    if (!execution || execution->a.op != execution->b.op ||
        ((const ModelSpace *)space)->inference->movers)
        return NULL;
    Execution *swapped =
        arena_own(space->arena, execution_copy(execution), (GDestroyNotify)execution_free);
    swapped->a = execution->b;
    swapped->b = execution->a;
    swapped->b_first = !execution->b_first;
    ModelSample *image = arena_alloc(space->arena, ModelSample, 1);
    image->sample = (Sample){.commutes = sample->commutes,
                             .missing = sample->missing,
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
                              self->inference->movers, self->exprs[predicate]);
}

static const SpaceClass model_class = {.exists = exists,
                                       .find = find,
                                       .holds = holds,
                                       .ask = ask,
                                       .show = show,
                                       .add_condition = model_vocabulary_add_condition,
                                       .refine = model_vocabulary_refine,
                                       .look_alike = look_alike,
                                       .reasons = model_vocabulary_reasons,
                                       .refutes = refutes,
                                       .mirror = mirror};

static GPtrArray *visible_fields(const PairFormula *pair, View view) {
    GPtrArray *visible = arena_list(pair->arena);
    for (int side = 0; side < 2; side++) {
        const Operation *op = side ? pair->b : pair->a;
        for (size_t i = 0; i < op->n_fields && view_sees_field(view, op, i); i++) {
            Z3_ast field = pair->frame[(side ? pair->a->n_fields : 0) + i];
            g_ptr_array_add(visible, field);
            if (op->fields[i].type->sort == SORT_BYTES)
                g_ptr_array_add(visible, smt_length(pair->smt, field));
        }
    }
    return visible;
}

Space *model_space_new(Smt *smt, Arena *arena, const Inference *inference, const Operation *a,
                       const Operation *b) {
    const Description *description = inference->description;
    PairFormula *pair = pair_formula_new(smt, arena, description, &inference->facts, a, b);
    if (inference->movers)
        pair_formula_keep_order(pair);
    ModelSpace *self = arena_alloc(arena, ModelSpace, 1);
    self->space.class = &model_class;
    self->space.arena = arena;
    self->space.deadline = smt->deadline;
    self->encoding = (QueryEncoding){smt, pair->commutes, pair->conflicts, smt->no, {NULL}};
    self->visible = visible_fields(pair, inference->view);
    self->inference = inference;
    self->pair = pair;
    self->walk = (Walk){description, kinds_infer(arena, description), inference->oracle != NULL,
                        smt->deadline};
    model_vocabulary_start(self);
    return &self->space;
}

void model_space_note_unproved(const Space *space, Pair *pair) {
    const ModelSpace *self = (const ModelSpace *)space;
    const Inference *inference = self->inference;
    if (self->condition)
        wrapping_note(self->pair->smt, inference, self->condition, pair);
    pair->timed_out |= inference->facts.invariant_unproved;
    if (inference->facts.invariant_unproved && inference->description->invariant)
        pair_note(pair, "the solver could not prove the invariant, so it was not assumed");
}
