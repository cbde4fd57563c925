#include "gen_spex/spaces/servois/servois_space.h"

#include "gen_spex/spaces/servois/servois_example.h"
#include "gen_spex/spaces/servois/servois_vocabulary.h"
#include "ops/read/servois/eliminate.h"
#include "ops/read/servois/infix.h"
#include "ops/read/servois/pointwise.h"

/* Some execution, and those of its predicates that have been evaluated. */
typedef struct {
    Z3_model model;
    Cube known;
} CachedModel;

static const Bits *evaluate(const QueryEncoding *encoding, CachedModel *cached,
                            const Bits *predicates) {
    const Bits missing = bits_without(predicates, &cached->known.care);
    BITS_FOR_EACH (predicate, &missing)
        cube_put(&cached->known, predicate,
                 smt_holds(encoding->smt, cached->model, encoding->predicates[predicate]));
    return &cached->known.value;
}

/* Most questions about cells have been answered by an earlier model, at a fraction of the cost. */
static CachedModel *find_cached(const ServoisSpace *self, const Query *query) {
    const Bits support = query_support(query);
    for (guint i = 0; query->want == WANT_ANY && i < self->cached_models->len; i++) {
        CachedModel *cached = g_ptr_array_index(self->cached_models, i);
        const Bits against = cube_conflicts(&query->cube, &cached->known);
        if (bits_empty(&against) &&
            query_admits(query, evaluate(&self->encoding, cached, &support)))
            return cached;
    }
    return NULL;
}

static SearchResult exists(Space *space, const Query *query, Bits *cell) {
    ServoisSpace *self = (ServoisSpace *)space;
    CachedModel *cached = find_cached(self, query);
    if (!cached) {
        g_autoptr(GPtrArray) formulas = query_encode(&self->encoding, query);
        const bool keep = cell || query->want == WANT_ANY;
        Z3_model model = NULL;
        const SearchResult search =
            search_result_of(decide(self->decider, formulas, keep ? &model : NULL));
        if (search != SEARCH_FOUND || !keep)
            return search;
        cached = arena_alloc(space->arena, CachedModel, 1);
        *cached = (CachedModel){model, query->cube};
        g_ptr_array_add(self->cached_models, cached);
    }
    const Bits all = bits_below(space->n_predicates);
    if (cell)
        *cell = *evaluate(&self->encoding, cached, &all);
    return SEARCH_FOUND;
}

static Sample *sample_new(const ServoisSpace *self, Z3_model model, bool commutes) {
    Smt *smt = self->encoding.smt;
    Arena *arena = self->space.arena;
    Z3_ast values = term_pin(smt, model, self->fixed);
    values = smt_and(smt, values, term_pin(smt, model, self->seen));
    ServoisSample *found = arena_alloc(arena, ServoisSample, 1);
    found->sample.commutes = commutes;
    found->sample.key = arena_printf(arena, "%d %u", commutes, Z3_get_ast_id(smt->z3, values));
    found->model = model;
    return &found->sample;
}

/* Asks for a conflict of which `extra` holds too, and keeps both if there is one. */
static bool try_assume(ServoisSpace *space, GPtrArray *formulas, Z3_ast extra, Z3_model *model) {
    g_ptr_array_add(formulas, extra);
    Z3_model found = *model;
    if (smt_holds(space->encoding.smt, found, extra) ||
        decide(space->decider, formulas, &found) == Z3_L_TRUE) {
        *model = found;
        return true;
    }
    g_ptr_array_remove_index(formulas, formulas->len - 1);
    return false;
}

/* The choice as it is, and if it is a number, one more and one less. */
static GPtrArray *neighbours(Smt *smt, Z3_ast choice) {
    GPtrArray *near = g_ptr_array_new();
    g_ptr_array_add(near, choice);
    const Z3_sort_kind kind = term_sort_kind(smt, choice);
    if (kind == Z3_BOOL_SORT)
        g_ptr_array_add(near, smt_not(smt, choice));
    for (int by = 1; by >= -1 && (kind == Z3_INT_SORT || kind == Z3_REAL_SORT); by -= 2)
        g_ptr_array_add(near, smt_add(smt, choice, Z3_mk_int(smt->z3, by, term_sort(smt, choice))));
    return near;
}

/* Other choices that make a conflict, as terms over the choices that did not. The fewer of them are
 * plain values, the more executions they serve for. */
static GPtrArray *find_rival_choices(ServoisSpace *space, GPtrArray *formulas, Z3_model *model) {
    const Executions *executions = space->executions;
    Smt *smt = executions->smt;
    GPtrArray *rival_choices = g_ptr_array_new();
    for (guint i = 0; i < executions->choices->len; i++) {
        Z3_ast rival = g_ptr_array_index(executions->other_choices, i);
        g_autoptr(GPtrArray) near = neighbours(smt, g_ptr_array_index(executions->choices, i));
        guint k = 0;
        while (k < near->len &&
               !try_assume(space, formulas, smt_eq(smt, rival, near->pdata[k]), model))
            k++;
        g_ptr_array_add(rival_choices, k < near->len ? near->pdata[k] : NULL);
    }
    for (guint i = 0; i < rival_choices->len; i++)
        if (!rival_choices->pdata[i])
            rival_choices->pdata[i] =
                smt_evaluate(smt, *model, executions->other_choices->pdata[i]);
    return rival_choices;
}

static void rule_out(ServoisSpace *space, GPtrArray *formulas, Z3_model *model) {
    const Executions *executions = space->executions;
    Smt *smt = executions->smt;
    g_autoptr(GPtrArray) rival_choices = find_rival_choices(space, formulas, model);
    Z3_ast instance =
        term_substitute(smt, executions->conflict, executions->other_choices, rival_choices);
    Z3_ast region = eliminate_region(smt, *model, executions->conflict, space->fixed);
    space->encoding.commutes =
        smt_and(smt, space->encoding.commutes, smt_not(smt, smt_or(smt, instance, region)));
}

/* Whether the execution of *model has outcomes that disagree. If so, *model becomes a model of that
 * conflict, and encoding.commutes no longer holds of it, nor of others for which the same reason
 * holds. */
static SearchResult outcomes_find_conflict(ServoisSpace *space, Z3_model *model) {
    const Executions *executions = space->executions;
    Smt *smt = executions->smt;
    const bool determined = executions->choices->len == 0;
    /* A quantifier may leave it neither true nor false. */
    Z3_ast verdict = determined ? smt_evaluate(smt, *model, executions->conflict) : NULL;
    if (verdict == smt->yes || verdict == smt->no)
        return verdict == smt->yes ? SEARCH_FOUND : SEARCH_NONE;
    g_autoptr(GPtrArray) formulas = g_ptr_array_new();
    g_ptr_array_add(formulas, executions->conflict);
    g_ptr_array_add(formulas, term_pin(smt, *model, space->fixed));
    g_ptr_array_add(formulas, term_pin(smt, *model, space->seen));
    g_ptr_array_add(formulas, term_pin(smt, *model, executions->choices));
    const SearchResult search = search_result_of(decide(space->decider, formulas, model));
    if (search == SEARCH_FOUND && !determined)
        rule_out(space, formulas, model);
    return search;
}

static SearchResult find(Space *space, const Query *query, Sample **sample) {
    enum { REJECTED_MAX = 40 }; /* executions that conflict under other choices */
    ServoisSpace *self = (ServoisSpace *)space;
    for (int round = 0; round < REJECTED_MAX; round++) {
        g_autoptr(GPtrArray) formulas = query_encode(&self->encoding, query);
        Z3_model model = NULL;
        const SearchResult search = search_result_of(decide_small(self->decider, formulas, &model));
        if (search != SEARCH_FOUND)
            return search;
        const SearchResult conflict =
            query->want == WANT_CONFLICT ? SEARCH_FOUND : outcomes_find_conflict(self, &model);
        if (conflict == SEARCH_GAVE_UP)
            return conflict;
        if (conflict == SEARCH_NONE || query->want != WANT_COMMUTING) {
            *sample = sample_new(self, model, conflict == SEARCH_NONE);
            return SEARCH_FOUND;
        }
    }
    return SEARCH_GAVE_UP;
}

static SearchResult look_alike(Space *space, const Sample *commuting, Sample **conflict) {
    ServoisSpace *self = (ServoisSpace *)space;
    const Executions *executions = self->executions;
    Smt *smt = executions->smt;
    if (executions->view == VIEW_STATE)
        return SEARCH_NONE;
    g_autoptr(GPtrArray) formulas = g_ptr_array_new();
    g_ptr_array_add(formulas, executions->conflict);
    g_ptr_array_add(formulas, term_pin(smt, ((const ServoisSample *)commuting)->model, self->seen));
    Z3_model model = NULL;
    const SearchResult search = search_result_of(decide_small(self->decider, formulas, &model));
    if (search != SEARCH_FOUND)
        return search;
    *conflict = sample_new(self, model, false);
    Z3_ast region = eliminate_region(
        smt, model, smt_and(smt, executions->domain, executions->conflict), self->seen);
    self->encoding.look_alikes = smt_or(smt, self->encoding.look_alikes, region);
    return search;
}

static bool holds(Space *space, const Sample *sample, size_t predicate) {
    const QueryEncoding *encoding = &((const ServoisSpace *)space)->encoding;
    return smt_holds(encoding->smt, ((const ServoisSample *)sample)->model,
                     encoding->predicates[predicate]);
}

static bool ask(Space *space, Sample *sample, GError **error) {
    (void)space, (void)sample, (void)error;
    return true;
}

static Example *show(Space *space, const Sample *sample) {
    return servois_example(((const ServoisSpace *)space)->executions,
                           ((const ServoisSample *)sample)->model, sample->commutes);
}

static bool add_condition(Space *space, const Snippet *condition, GError **error) {
    ServoisSpace *self = (ServoisSpace *)space;
    Z3_ast term = infix_read(self->executions->semantics->signature, self->scope, condition, error);
    if (!term)
        return false;
    space_add_condition(space, condition->text);
    self->encoding.predicates[space->n_predicates - 1] = pointwise(self->encoding.smt, term);
    return true;
}

static const SpaceClass servois_class = {.exists = exists,
                                         .find = find,
                                         .holds = holds,
                                         .ask = ask,
                                         .show = show,
                                         .add_condition = add_condition,
                                         .refine = servois_vocabulary_refine,
                                         .look_alike = look_alike};

/* Whether its operands may not settle its value: a declared function, or division by 0. */
static bool is_unspecified(Smt *smt, Z3_ast term) {
    const Z3_decl_kind kind = term_kind(smt, term);
    return term_arity(smt, term) > 0 &&
           (kind == Z3_OP_UNINTERPRETED || kind == Z3_OP_IDIV || kind == Z3_OP_MOD ||
            kind == Z3_OP_DIV || kind == Z3_OP_DT_ACCESSOR || kind == Z3_OP_SEQ_NTH);
}

/* `constants`, and the terms over them alone that they do not settle. */
static GPtrArray *with_unspecified(const Executions *executions, const GPtrArray *constants) {
    Smt *smt = executions->smt;
    GPtrArray *terms = arena_list(executions->arena);
    g_ptr_array_extend(terms, (GPtrArray *)constants, NULL, NULL);
    g_autoptr(GPtrArray) parts =
        term_parts(smt, smt_and(smt, executions->domain, executions->agree), false);
    LIST_FOR_EACH (Ast, part, parts)
        if (is_unspecified(smt, part) && term_is_over(smt, part, constants))
            g_ptr_array_add(terms, part);
    return terms;
}

Space *servois_space_new(Smt *smt, Arena *arena, const Inference *inference, const Operation *a,
                         const Operation *b) {
    Executions *executions =
        executions_new(smt, arena, inference->description, a, b, inference->view, NULL);
    g_assert(executions);
    if (inference->movers)
        executions_keep_order(executions);
    ServoisSpace *self = arena_alloc(arena, ServoisSpace, 1);
    self->space.class = &servois_class;
    self->space.arena = arena;
    self->space.deadline = smt->deadline;
    self->encoding = (QueryEncoding){smt, executions->agree, executions->conflict, smt->no, {NULL}};
    self->executions = executions;
    self->cached_models = arena_list(arena);
    self->scope = executions_scope(executions);
    self->fixed = with_unspecified(executions, executions->given);
    self->seen = with_unspecified(executions, executions->visible);
    self->decider = decider_new(executions->semantics->signature, executions->domain,
                                executions->agree, executions->given);
    servois_vocabulary_start(self);
    return &self->space;
}

void servois_space_note_unproved(const Space *space, Pair *pair) {
    const Executions *executions = ((const ServoisSpace *)space)->executions;
    if (executions->valid == executions->smt->yes)
        return;
    pair->precision = PRECISION_PARTIAL;
    pair_note(pair, "the solver could not prove that every `ensures` has an outcome wherever its "
                    "call is allowed, so that was assumed");
}
