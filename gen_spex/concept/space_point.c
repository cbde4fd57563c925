/* Chooses the values that a question shows. Each wish is granted if the cell and the wishes before
 * it allow: few decimals, no minus sign, few digits, trailing zeros, and last the least size. */
#include "gen_spex/concept/space.h"

enum { DECIMALS_MAX = 12, DIGITS_MAX = 28 };

typedef struct {
    ConceptSpace *space;
    Smt *smt;
    Arena *arena;
    Z3_model model;                       /* of all that was granted */
    Z3_ast digits[CONCEPT_VARIABLES_MAX]; /* a number without its point; NULL for a bool */
    size_t decimals[CONCEPT_VARIABLES_MAX];
} Choice;

static bool grant(Choice *choice, Z3_ast wish) {
    Z3_solver solver = choice->space->solver;
    if (!choice->model || !smt_holds(choice->smt, choice->model, wish)) {
        if (smt_check(choice->smt, solver, &wish, 1) != Z3_L_TRUE)
            return false;
        choice->model = smt_model(choice->smt, choice->arena, solver);
    }
    Z3_solver_assert(choice->smt->z3, solver, wish);
    return true;
}

static Z3_ast times(Smt *smt, Number factor, Z3_ast term) {
    return Z3_mk_mul(smt->z3, 2, (Z3_ast[]){smt_int(smt, factor), term});
}

static bool wish_few_decimals(Choice *choice, size_t index) {
    Smt *smt = choice->smt;
    choice->digits[index] = smt_fresh(smt, "digits", smt->ints);
    Z3_ast whole = Z3_mk_int2real(smt->z3, choice->digits[index]);
    Number scale = 1;
    for (size_t *decimals = &choice->decimals[index]; *decimals <= DECIMALS_MAX;
         ++*decimals, scale *= 10)
        if (grant(choice, smt_eq(smt, whole, times(smt, scale, choice->space->variables[index]))))
            return true;
    return false;
}

static Z3_ast at_most(Smt *smt, Z3_ast number, Number size) {
    return smt_and(smt, smt_le(smt, smt_int(smt, -size), number),
                   smt_le(smt, number, smt_int(smt, size)));
}

static Number size_of(const Choice *choice, Z3_ast number) {
    const Number value = smt_number(choice->smt, choice->model, number);
    return ABS(value);
}

static void wish_few_digits(Choice *choice, Z3_ast number) {
    Number bound = 10;
    for (int digits = 1;
         digits < DIGITS_MAX && !grant(choice, at_most(choice->smt, number, bound - 1)); digits++)
        bound *= 10;
}

static void wish_round_and_small(Choice *choice, Z3_ast number) {
    Smt *smt = choice->smt;
    Number step = 1;
    while (step <= size_of(choice, number) / 10)
        step *= 10;
    while (step > 1 && !grant(choice, smt_eq(smt, number,
                                             times(smt, step, smt_fresh(smt, "steps", smt->ints)))))
        step /= 10;
    for (Number least = 0, most; least < (most = size_of(choice, number) / step);) {
        const Number middle = least + (most - least) / 2;
        if (!grant(choice, at_most(smt, number, middle * step)))
            least = middle + 1;
    }
}

static bool choose(Choice *choice) {
    const Concept *concept = choice->space->concept;
    Smt *smt = choice->smt;
    for (size_t i = 0; i < concept->n_variables; i++) {
        if (concept->types[i].sort == SORT_BOOL)
            grant(choice, smt_not(smt, choice->space->variables[i]));
        else if (concept->types[i].sort == SORT_INT)
            choice->digits[i] = choice->space->variables[i];
        else if (!wish_few_decimals(choice, i))
            return false;
    }
    for (size_t i = 0; i < concept->n_variables; i++)
        if (choice->digits[i])
            grant(choice, smt_le(smt, smt_int(smt, 0), choice->digits[i]));
    for (size_t i = 0; i < concept->n_variables; i++)
        if (choice->digits[i])
            wish_few_digits(choice, choice->digits[i]);
    for (size_t i = 0; i < concept->n_variables; i++)
        if (choice->digits[i])
            wish_round_and_small(choice, choice->digits[i]);
    return true;
}

static Point *chosen_point(const Choice *choice) {
    const ConceptSpace *space = choice->space;
    Point *point = arena_alloc(space->arena, Point, 1);
    for (size_t i = 0; i < space->concept->n_variables; i++) {
        Z3_ast term = choice->digits[i] ? choice->digits[i] : space->variables[i];
        Expr *literal = expr_literal(space->arena, space->concept->types[i].sort,
                                     smt_number(space->smt, choice->model, term));
        literal->slot = choice->decimals[i];
        point->values[i] = literal;
    }
    return point;
}

static bool enter_cell(Choice *choice, const Bits *cell) {
    const ConceptSpace *space = choice->space;
    for (size_t i = 0; i < space->concept->predicates->len; i++)
        Z3_solver_assert(space->smt->z3, space->solver,
                         bits_has(cell, i) ? space->predicates[i]
                                           : smt_not(space->smt, space->predicates[i]));
    return grant(choice, space->smt->yes);
}

static void fail_unwritable(const Choice *choice, GError **error) {
    const ConceptSpace *space = choice->space;
    g_autoptr(GString) values = g_string_new(NULL);
    for (size_t i = 0; i < space->concept->n_variables; i++)
        g_string_append_printf(
            values, "%s%s = %s", i ? ", " : "", space->concept->names[i],
            Z3_ast_to_string(space->smt->z3,
                             smt_evaluate(space->smt, choice->model, space->variables[i])));
    fail_at(error, space->concept->place,
            "the next question needs a number that cannot be written with %d decimals (%s); scale "
            "the variables so that the predicates' bounds are decimals",
            DECIMALS_MAX, values->str);
}

Point *concept_space_point_in(ConceptSpace *space, const Bits *cell, GError **error) {
    if (space->enumeration)
        return enumeration_point(space->enumeration, cell);
    g_autoptr(Arena) arena = arena_new();
    Choice choice = {.space = space, .smt = space->smt, .arena = arena};
    Z3_solver_push(space->smt->z3, space->solver);
    const bool entered = enter_cell(&choice, cell);
    Point *point = entered && choose(&choice) ? chosen_point(&choice) : NULL;
    Z3_solver_pop(space->smt->z3, space->solver, 1);
    if (point && bits_equal(cell, (Bits[]){concept_space_cell_of(space, point)}))
        return point;
    if (entered)
        fail_unwritable(&choice, error);
    else
        concept_space_fail_undecided(space, error);
    return NULL;
}
