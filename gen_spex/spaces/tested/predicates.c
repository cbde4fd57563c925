#include "gen_spex/spaces/tested/predicates.h"

#include "ops/lang/vocabulary.h"

enum { CODES_MAX = 3, MEMBERS_MAX = 16, USUAL_MAX = 250 };

static void offer(GArray *candidates, Expr *expr, int weight) {
    const Candidate candidate = {expr, (guint8)weight};
    g_array_append_val(candidates, candidate);
}

static void offer_between(Arena *arena, const VisibleValue *x, const VisibleValue *y,
                          GArray *candidates) {
    const int of_flags = x->is_result && y->is_result ? WEIGHT_TERSE : WEIGHT_ORDER;
    if (x->kind != y->kind || x->type->sort != y->type->sort)
        return;
    offer(candidates, expr_new(arena, EXPR_EQUAL, SORT_BOOL, x->expr, y->expr),
          x->type->sort == SORT_BOOL ? of_flags : WEIGHT_EQUALITY);
    if (x->kind->ordered) {
        offer(candidates, expr_new(arena, EXPR_LESS, SORT_BOOL, x->expr, y->expr), WEIGHT_ORDER);
        offer(candidates, expr_new(arena, EXPR_LESS, SORT_BOOL, y->expr, x->expr), WEIGHT_ORDER);
    }
}

/* Adds the values of a result that has so few that they are codes, such as 0 for success. */
static void add_codes(const TestedSpace *space, const VisibleValue *term, GArray *constants) {
    g_autoptr(GArray) codes = g_array_new(FALSE, FALSE, sizeof(Number));
    for (size_t i = 0; i < space->n_rows && codes->len <= CODES_MAX; i++)
        numbers_add_once(codes, space->rows[i].observation->frame[term->expr->slot]);
    for (guint i = 0; i < codes->len && codes->len <= CODES_MAX; i++)
        numbers_add_once(constants, g_array_index(codes, Number, i));
}

static GArray *constants_of(const TestedSpace *space, const VisibleValue *term) {
    GArray *constants = g_array_new(FALSE, FALSE, sizeof(Number));
    const Type *type = term->type;
    if (!type->n_members && (term->is_result || type_admits(type, 0)))
        numbers_add_once(constants, 0);
    for (size_t i = 0; i < MIN(type->n_members, MEMBERS_MAX); i++)
        numbers_add_once(constants, type->members[i].value);
    for (guint i = 0; i < term->kind->constants->len; i++)
        if (term->is_result || !term->kind->numeric)
            numbers_add_once(constants, ((const Expr *)term->kind->constants->pdata[i])->value);
    if (term->is_result && type->sort == SORT_INT)
        add_codes(space, term, constants);
    return constants;
}

static void offer_alone(const TestedSpace *space, const VisibleValue *term, GArray *candidates) {
    Arena *arena = space->space.arena;
    const Sort sort = term->type->sort == SORT_INT ? SORT_INT : SORT_NULL;
    if (term->type->sort == SORT_BOOL) {
        offer(candidates, term->expr, WEIGHT_FLAG);
        return;
    }
    g_autoptr(GArray) constants = constants_of(space, term);
    for (guint i = 0; i < constants->len; i++)
        offer(candidates,
              expr_new(arena, EXPR_EQUAL, SORT_BOOL, term->expr,
                       expr_literal(arena, sort, g_array_index(constants, Number, i))),
              WEIGHT_CONSTANT);
    for (int less = 0; less < 2 && term->kind->ordered && term->type->min < 0; less++)
        offer(candidates,
              expr_new(arena, less ? EXPR_LESS : EXPR_GREATER, SORT_BOOL, term->expr,
                       expr_literal(arena, sort, 0)),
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
