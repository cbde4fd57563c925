#include "gen_spex/spaces/model/model_vocabulary.h"

#include "ops/lang/operator_use.h"
#include "ops/lang/vocabulary.h"
#include "ops/smt/decode.h"
#include "ops/smt/operators.h"
#include "ops/smt/project.h"

#include <string.h>

static void define_last(ModelSpace *self, const Expr *expr) {
    const size_t index = self->space.n_predicates - 1;
    self->exprs[index] = expr;
    self->encoding.predicates[index] = pair_formula_encode(self->pair, expr);
}

/* False if it is there already. */
static bool add_predicate(ModelSpace *space, Expr *expr, guint8 weight) {
    if (!space_add_expr(&space->space, expr, weight))
        return false;
    define_last(space, expr);
    return true;
}

bool model_vocabulary_add_condition(Space *space, const Snippet *condition, GError **error) {
    ModelSpace *self = (ModelSpace *)space;
    const Expr *expr = condition_parse(space->arena, self->inference->description, self->pair->a,
                                       self->pair->b, self->inference->view, condition, error);
    if (!expr)
        return false;
    space_add_condition(space, condition->text);
    define_last(self, expr);
    self->condition = expr;
    return true;
}

void model_vocabulary_start(ModelSpace *self) {
    const GArray *candidates =
        vocabulary_candidates(self->space.arena, self->walk.description, self->walk.kinds,
                              self->pair->a, self->pair->b, self->inference->view);
    ARRAY_FOR_EACH (const Candidate, candidate, candidates)
        add_predicate(self, candidate->expr, candidate->weight);
}

typedef struct {
    ModelSpace *space;
    const ModelSample *commuting;
    Z3_model model;
    Decoder decoder;
} Deriver;

static bool is_size_less_one(const Expr *index, size_t slot) {
    return index->kind == EXPR_SUBTRACT && index->operands[0]->kind == EXPR_SIZE &&
           index->operands[0]->operands[0]->slot == slot &&
           index->operands[1]->kind == EXPR_LITERAL && index->operands[1]->value == 1;
}

static Expr *decode_reading(const Deriver *deriver, Reading reading) {
    const Decoder *decoder = &deriver->decoder;
    const Description *description = deriver->space->inference->description;
    const Variable *variable = description_variable(description, reading.slot);
    Expr *argument = NULL;
    if (reading.argument) {
        argument =
            decode_term(decoder, project_branches(decoder->smt, deriver->model, reading.argument));
        if (!argument)
            return NULL;
        const bool by_position = variable_is_indexed(variable) && reading.method == EXPR_INDEX;
        const Sort wanted =
            by_position ? SORT_INT : (variable->key ? variable->key : variable->value)->sort;
        if (argument->kind == EXPR_LITERAL && argument->value == 0)
            argument->sort = wanted;
        if (argument->sort != wanted)
            return NULL;
        const bool first = argument->kind == EXPR_LITERAL && argument->value == 0;
        if (by_position && (first || is_size_less_one(argument, reading.slot))) {
            reading.method = first ? EXPR_FRONT : EXPR_BACK;
            argument = NULL;
        }
    }
    return vocabulary_reading(decoder->arena, description, reading.slot, reading.method, argument);
}

static const Type *type_at(const PairFormula *pair, size_t slot) {
    const size_t split = pair->a->n_fields;
    return (slot < split ? &pair->a->fields[slot] : &pair->b->fields[slot - split])->type;
}

static Expr *decode_leaf(const Decoder *decoder, Z3_ast term) {
    const Deriver *deriver = decoder->data;
    const PairFormula *pair = deriver->space->pair;
    for (size_t slot = 0; slot < pair->a->n_fields + pair->b->n_fields; slot++) {
        const bool of_b = slot >= pair->a->n_fields;
        const bool is_size = type_at(pair, slot)->sort == SORT_BYTES &&
                             smt_length(pair->smt, pair->frame[slot]) == term;
        if ((pair->frame[slot] != term && !is_size) ||
            !g_ptr_array_find(deriver->space->visible, term, NULL))
            continue;
        Expr *field = vocabulary_field(decoder->arena, pair->a, pair->b, of_b,
                                       of_b ? slot - pair->a->n_fields : slot);
        return is_size ? expr_new(decoder->arena, EXPR_LENGTH, SORT_INT, field, NULL) : field;
    }
    const GArray *readings = symbolic_readings(pair->start);
    for (guint i = 0; deriver->space->inference->view == VIEW_STATE && i < readings->len; i++)
        if (g_array_index(readings, Reading, i).constant == term)
            return decode_reading(deriver, g_array_index(readings, Reading, i));
    return NULL;
}

static bool is_expressible(void *data, Z3_ast constant) {
    return decode_leaf(&((const Deriver *)data)->decoder, constant) != NULL;
}

/* The conflict has one remainder; the commuting execution's own rules out all the others at once.
 */
static void add_own_remainder(const Deriver *deriver, GPtrArray *family) {
    const Expr *first = g_ptr_array_index(family, 0);
    const ModelSample *commuting = deriver->commuting;
    if (!commuting->start || first->kind != EXPR_EQUAL ||
        first->operands[0]->kind != EXPR_REMAINDER)
        return;
    Arena *arena = deriver->decoder.arena;
    const Number own = interpret_expr(first->operands[0], commuting->start, commuting->frame, NULL);
    g_ptr_array_add(family, expr_new(arena, EXPR_EQUAL, SORT_BOOL, first->operands[0],
                                     expr_literal(arena, SORT_INT, own)));
}

static bool add_derived(ModelSpace *space, Expr *predicate) {
    g_autofree char *text = expr_text(predicate);
    return add_predicate(space, predicate, (guint8)(WEIGHT_DERIVED + weight_of_length(text)));
}

/* Adds the predicates of those literals that may be false of the commuting execution. */
static bool add_literals(const Deriver *deriver, const GPtrArray *literals) {
    g_autoptr(GPtrArray) family = g_ptr_array_new();
    size_t derived = 0;
    for (guint i = 0; literals && i < literals->len && derived < DERIVED_AT_ONCE_MAX; i++) {
        g_ptr_array_set_size(family, 0);
        const bool sign =
            decode_predicates(&deriver->decoder, g_ptr_array_index(literals, i), family);
        if (!family->len || (deriver->commuting->start &&
                             interpret_expr(g_ptr_array_index(family, 0), deriver->commuting->start,
                                            deriver->commuting->frame, NULL) == sign))
            continue;
        add_own_remainder(deriver, family);
        bool added = false;
        for (guint k = 0; k < family->len; k++)
            added |= add_derived(deriver->space, g_ptr_array_index(family, k));
        derived += added;
    }
    return derived > 0;
}

/* Where values are only moved about and compared for equality, the usual predicates are the best.
 */
static bool computes(const Operation *op) {
    OperatorUse use = {0};
    operation_visit(op, operator_use_add, &use);
    return use.computes;
}

typedef struct {
    const GPtrArray *all;
    GPtrArray *named;
} NamedConstants;

static void note_constant(void *data, const Expr *expr) {
    const NamedConstants *naming = data;
    for (guint i = 0; expr->kind == EXPR_CONSTANT && i < naming->all->len; i++)
        if (strcmp(((const Constant *)g_ptr_array_index(naming->all, i))->name, expr->name) == 0)
            g_ptr_array_add(naming->named, g_ptr_array_index(naming->all, i));
}

/* A number that equals any other constant does so by chance. */
static const GPtrArray *constants_named(const PairFormula *pair) {
    NamedConstants naming = {pair->description->constants, arena_list(pair->arena)};
    operation_visit(pair->a, note_constant, &naming);
    operation_visit(pair->b, note_constant, &naming);
    return naming.named;
}

/* From the model of the check that has just been made. */
static void start_deriving(Deriver *deriver, ModelSpace *space, const Sample *commuting) {
    const PairFormula *pair = space->pair;
    *deriver = (Deriver){space,
                         (const ModelSample *)commuting,
                         smt_model(pair->smt, pair->arena, pair->solver),
                         {pair->smt, pair->arena, constants_named(pair), decode_leaf, deriver}};
}

GPtrArray *model_vocabulary_axioms(const ModelSpace *space) {
    const PairFormula *pair = space->pair;
    GPtrArray *axioms = g_ptr_array_copy(pair->theory->axioms, NULL, NULL);
    for (size_t slot = 0; slot < pair->a->n_fields + pair->b->n_fields; slot++) {
        Z3_ast field = pair->frame[slot];
        const Type *type = type_at(pair, slot);
        if (type->sort != SORT_BYTES || !g_ptr_array_find(space->visible, field, NULL))
            continue;
        g_ptr_array_remove(axioms, smt_admits(pair->smt, type, field));
        g_ptr_array_remove(axioms, smt_length_axiom(pair->smt, field));
    }
    return axioms;
}

void model_vocabulary_refine(Space *base, const Sample *commuting, const Cube *cube, bool needed) {
    ModelSpace *space = (ModelSpace *)base;
    const PairFormula *pair = space->pair;
    Smt *smt = pair->smt;
    const Query query = {.want = WANT_CONFLICT, .cube = *cube};
    if ((!needed && !computes(pair->a) && !computes(pair->b)) ||
        base->class->exists(base, &query, NULL) != SEARCH_FOUND)
        return;
    Deriver deriver;
    start_deriving(&deriver, space, commuting);
    /* The tests that the models make are the best reasons, if the view can say them. Otherwise what
     * it cannot see is projected away. */
    g_autoptr(GPtrArray) reasons = model_vocabulary_axioms(space);
    g_autoptr(GPtrArray) tests = g_ptr_array_new();
    project_implicant(smt, deriver.model, pair->conflicts, tests);
    if (add_literals(&deriver, tests))
        return;
    g_ptr_array_add(reasons, pair->conflicts);
    g_autoptr(GPtrArray) projected =
        project_onto(smt, deriver.model, reasons, is_expressible, &deriver);
    add_literals(&deriver, projected);
}

Bits model_vocabulary_reasons(Space *base, Sample *commuting) {
    ModelSpace *space = (ModelSpace *)base;
    const PairFormula *pair = space->pair;
    const Bits all = bits_below(base->n_predicates);
    const Query query = {.want = WANT_COMMUTING,
                         .cube = cube_of(space_cell(base, commuting), &all)};
    Bits reasons = {{0}};
    if (space->inference->view != VIEW_STATE ||
        base->class->exists(base, &query, NULL) != SEARCH_FOUND)
        return reasons;
    Deriver deriver;
    start_deriving(&deriver, space, commuting);
    g_autoptr(GPtrArray) tests = g_ptr_array_new();
    project_implicant(pair->smt, deriver.model, pair->commutes, tests);
    for (guint i = 0; i < tests->len; i++) {
        g_autoptr(GPtrArray) family = g_ptr_array_new();
        decode_predicates(&deriver.decoder, g_ptr_array_index(tests, i), family);
        if (family->len == 0)
            continue;
        add_derived(space, g_ptr_array_index(family, 0));
        g_autofree char *text = expr_text(g_ptr_array_index(family, 0));
        if (space_index(base, text) < base->n_predicates)
            bits_put(&reasons, space_index(base, text), true);
    }
    return reasons;
}
