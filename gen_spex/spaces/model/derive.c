#include "gen_spex/spaces/model/derive.h"

#include "ops/lang/vocabulary.h"
#include "ops/smt/decode.h"
#include "ops/smt/project.h"

#include <string.h>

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
        const bool by_position = variable->shape == SHAPE_SEQ && reading.method == EXPR_INDEX;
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

static Expr *decode_leaf(const Decoder *decoder, Z3_ast term) {
    const Deriver *deriver = decoder->data;
    const PairFormula *pair = deriver->space->pair;
    for (size_t slot = 0; slot < pair->a->n_fields + pair->b->n_fields; slot++) {
        const bool of_b = slot >= pair->a->n_fields;
        if (pair->frame[slot] == term &&
            g_ptr_array_find(deriver->space->solver.visible, term, NULL))
            return vocabulary_field(decoder->arena, pair->a, pair->b, of_b,
                                    of_b ? slot - pair->a->n_fields : slot);
    }
    const GArray *readings = symbolic_readings(pair->start);
    for (guint i = 0; deriver->space->inference->view == VIEW_STATE && i < readings->len; i++)
        if (g_array_index(readings, Reading, i).constant == term)
            return decode_reading(deriver, g_array_index(readings, Reading, i));
    return NULL;
}

static bool can_be_said(void *data, Z3_ast constant) {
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
    enum { CHARACTERS_FOR_A_WEIGHT = 16, EXTRA_WEIGHT_MAX = 40 };
    g_autofree char *text = expr_text(predicate);
    const size_t extra = MIN(strlen(text) / CHARACTERS_FOR_A_WEIGHT, EXTRA_WEIGHT_MAX);
    return model_space_add(space, predicate, (guint8)(WEIGHT_DERIVED + extra));
}

/* Adds the predicates of those literals that may be false of the commuting execution. */
static bool adopt_literals(const Deriver *deriver, const GPtrArray *literals) {
    enum { ADOPTED_MAX = 6 };
    g_autoptr(GPtrArray) family = g_ptr_array_new();
    size_t adopted = 0;
    for (guint i = 0; literals && i < literals->len && adopted < ADOPTED_MAX; i++) {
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
        adopted += added;
    }
    return adopted > 0;
}

static void note_computation(void *data, const Expr *expr) {
    *(bool *)data |= (expr->kind >= EXPR_NEGATE && expr->kind <= EXPR_GREATER_EQUAL) ||
                     (expr->kind >= EXPR_SIZE && expr->kind <= EXPR_BACK) ||
                     expr->kind == EXPR_POP_FRONT || expr->kind == EXPR_POP_BACK;
}

/* Where values are only moved about and compared for equality, the usual predicates are the best.
 */
static bool computes(const Operation *op) {
    bool found = false;
    operation_visit(op, note_computation, &found);
    return found;
}

typedef struct {
    const GPtrArray *all;
    GPtrArray *named;
} Naming;

static void note_constant(void *data, const Expr *expr) {
    const Naming *naming = data;
    for (guint i = 0; expr->kind == EXPR_CONSTANT && i < naming->all->len; i++)
        if (strcmp(((const Constant *)g_ptr_array_index(naming->all, i))->name, expr->name) == 0)
            g_ptr_array_add(naming->named, g_ptr_array_index(naming->all, i));
}

/* A number that equals any other constant does so by chance. */
static const GPtrArray *constants_named(const PairFormula *pair) {
    Naming naming = {pair->description->constants, arena_list(pair->arena)};
    operation_visit(pair->a, note_constant, &naming);
    operation_visit(pair->b, note_constant, &naming);
    return naming.named;
}

/* From the model of the check that has just been made. */
static void start_deriving(Deriver *deriver, ModelSpace *space, const ModelSample *commuting) {
    const PairFormula *pair = space->pair;
    *deriver = (Deriver){space,
                         commuting,
                         smt_model(pair->smt, pair->arena, pair->solver),
                         {pair->smt, pair->arena, constants_named(pair), decode_leaf, deriver}};
}

void derive_predicates(ModelSpace *space, const ModelSample *commuting, const Cube *cube,
                       bool needed) {
    const PairFormula *pair = space->pair;
    Smt *smt = pair->smt;
    const Query query = {.want = WANT_CONFLICT, .cube = *cube};
    if ((!needed && !computes(pair->a) && !computes(pair->b)) ||
        solver_space_exists(&space->solver.space, &query, NULL) != SEARCH_FOUND)
        return;
    Deriver deriver;
    start_deriving(&deriver, space, commuting);
    /* The tests that the models make are the best reasons, if the view can say them. Otherwise what
     * it cannot see is projected away. */
    g_autoptr(GPtrArray) reasons = g_ptr_array_copy(pair->theory->axioms, NULL, NULL);
    g_autoptr(GPtrArray) tests = g_ptr_array_new();
    project_implicant(smt, deriver.model, pair->conflicts, tests);
    if (adopt_literals(&deriver, tests))
        return;
    g_ptr_array_add(reasons, pair->conflicts);
    g_autoptr(GPtrArray) projected =
        project_onto(smt, deriver.model, reasons, can_be_said, &deriver);
    adopt_literals(&deriver, projected);
}

Bits derive_reasons(ModelSpace *space, ModelSample *commuting) {
    const PairFormula *pair = space->pair;
    Space *base = &space->solver.space;
    const Bits all = bits_below(base->n_predicates);
    const Query query = {.want = WANT_COMMUTING,
                         .cube = cube_of(space_cell(base, &commuting->sample), &all)};
    Bits reasons = {{0}};
    if (space->inference->view != VIEW_STATE ||
        solver_space_exists(base, &query, NULL) != SEARCH_FOUND)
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
