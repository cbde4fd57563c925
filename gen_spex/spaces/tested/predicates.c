#include "gen_spex/spaces/tested/predicates.h"

enum { CODES_MAX = 3, MEMBERS_MAX = 16, USUAL_MAX = 250 };

static void offer(GArray *candidates, Expr *expr, int weight) {
    const Candidate candidate = {expr, (guint8)weight};
    g_array_append_val(candidates, candidate);
}

static void offer_between(Arena *arena, const VisibleValue *x, const VisibleValue *y,
                          GArray *candidates) {
    const int of_flags = x->is_result && y->is_result ? WEIGHT_TERSE : WEIGHT_ORDER;
    /* Arguments of different types are seldom alike, as a key and an amount are not. If these are,
     * relations.h compares them. */
    const bool unlike = !x->is_result && !y->is_result && x->kind->numeric && x->type != y->type;
    if (x->kind != y->kind || x->type->sort != y->type->sort ||
        (unlike && (x->type->min < 0) != (y->type->min < 0)))
        return;
    offer(candidates, expr_new(arena, EXPR_EQUAL, SORT_BOOL, x->expr, y->expr),
          x->type->sort == SORT_BOOL ? of_flags
          : unlike                   ? WEIGHT_ORDER
                                     : WEIGHT_EQUALITY);
    if (x->kind->ordered) {
        offer(candidates, expr_new(arena, EXPR_LESS, SORT_BOOL, x->expr, y->expr), WEIGHT_ORDER);
        offer(candidates, expr_new(arena, EXPR_LESS, SORT_BOOL, y->expr, x->expr), WEIGHT_ORDER);
    }
}

/* Adds the values of a result that has so few that they are codes, such as 0 for success. */
static void add_codes(const TestedSpace *space, const VisibleValue *term, GArray *constants) {
    g_autoptr(GArray) codes = g_array_new(FALSE, FALSE, sizeof(Number));
    const guint most = term->use == USE_CODE ? MEMBERS_MAX : CODES_MAX;
    for (size_t i = 0; i < space->n_rows && codes->len <= most; i++)
        numbers_add_once(codes, space->rows[i].observation->frame[term->expr->slot]);
    for (guint i = 0; i < codes->len && codes->len <= most; i++)
        numbers_add_once(constants, g_array_index(codes, Number, i));
}

static GArray *constants_of(const TestedSpace *space, const VisibleValue *term) {
    GArray *constants = g_array_new(FALSE, FALSE, sizeof(Number));
    const Type *type = term->type;
    if (!type->n_members && (term->is_result || type_admits(type, 0)))
        numbers_add_once(constants, 0);
    for (size_t i = 0; i < MIN(type->n_members, MEMBERS_MAX) && !term->is_result; i++)
        numbers_add_once(constants, type->members[i].value);
    for (guint i = 0; i < term->kind->constants->len; i++)
        if (term->is_result || !term->kind->numeric)
            numbers_add_once(constants, ((const Expr *)term->kind->constants->pdata[i])->value);
    if (term->is_result && type->sort == SORT_INT)
        add_codes(space, term, constants);
    return constants;
}

/* By its name, if it is a member of the term's enum that a condition can name. */
static Expr *constant_expr(const TestedSpace *space, const VisibleValue *term, Number value) {
    const Type *type = term->type;
    Expr *expr =
        expr_literal(space->space.arena, type->sort == SORT_INT ? SORT_INT : SORT_NULL, value);
    for (size_t i = 0; i < type->n_members && !expr->name; i++)
        LIST_FOR_EACH (const Constant, constant, space->observed->profile->description->constants)
            if (constant->value == value && g_str_equal(constant->name, type->members[i].name)) {
                expr->kind = EXPR_CONSTANT;
                expr->name = constant->name;
            }
    return expr;
}

static void offer_alone(const TestedSpace *space, const VisibleValue *term, GArray *candidates) {
    Arena *arena = space->space.arena;
    Expr *zero = expr_literal(arena, SORT_INT, 0);
    if (term->use == USE_OPAQUE)
        return;
    if (term->type->sort == SORT_BYTES) {
        Expr *size = expr_new(arena, EXPR_LENGTH, SORT_INT, term->expr, NULL);
        offer(candidates, expr_new(arena, EXPR_EQUAL, SORT_BOOL, size, zero), WEIGHT_CONSTANT);
        return;
    }
    if (term->type->sort == SORT_BOOL) {
        offer(candidates, term->expr, WEIGHT_FLAG);
        return;
    }
    g_autoptr(GArray) constants = constants_of(space, term);
    for (guint i = 0; i < constants->len; i++)
        offer(candidates,
              expr_new(arena, EXPR_EQUAL, SORT_BOOL, term->expr,
                       constant_expr(space, term, g_array_index(constants, Number, i))),
              WEIGHT_CONSTANT);
    for (int less = 0; less < 2 && term->kind->ordered && term->type->min < 0; less++)
        offer(candidates,
              expr_new(arena, less ? EXPR_LESS : EXPR_GREATER, SORT_BOOL, term->expr, zero),
              WEIGHT_CONSTANT + 1);
}

static int by_weight(const void *one, const void *other) {
    return ((const Candidate *)one)->weight - ((const Candidate *)other)->weight;
}

void predicates_add_usual(TestedSpace *space) {
    VisibleValue terms[PAIR_SLOTS_MAX];
    const size_t count = tested_rows_terms(space, terms);
    g_autoptr(GArray) candidates = g_array_new(FALSE, FALSE, sizeof(Candidate));
    for (size_t i = 0; i < count; i++) {
        for (size_t j = i + 1; j < count; j++)
            offer_between(space->space.arena, &terms[i], &terms[j], candidates);
        offer_alone(space, &terms[i], candidates);
    }
    g_array_sort(candidates, by_weight);
    for (guint i = 0; i < MIN(candidates->len, USUAL_MAX); i++) {
        const Candidate *candidate = &g_array_index(candidates, Candidate, i);
        tested_rows_add_predicate(space, candidate->expr, candidate->weight);
    }
}
