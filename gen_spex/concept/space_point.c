/* Chooses the values that a question shows. Each preference is met if the cell and those before it
 * allow: few decimals, no minus sign, few digits, trailing zeros, and last the least size. */
#include "gen_spex/concept/space.h"

enum { DECIMALS_MAX = 12, DIGITS_MAX = 28 }; /* so that point.c can read them back */

typedef struct {
    ConceptSpace *space;
    Smt *smt;
    Arena *arena;
    Z3_model model;                       /* of all the preferences that were met */
    Z3_ast digits[CONCEPT_VARIABLES_MAX]; /* a number without its point; NULL for a bool */
    size_t decimals[CONCEPT_VARIABLES_MAX];
} PointChooser;

static bool try_assert(PointChooser *chooser, Z3_ast preference) {
    Z3_solver solver = chooser->space->solver;
    if (!chooser->model || !smt_holds(chooser->smt, chooser->model, preference)) {
        if (smt_check(chooser->smt, solver, &preference, 1) != Z3_L_TRUE)
            return false;
        chooser->model = smt_model(chooser->smt, chooser->arena, solver);
    }
    Z3_solver_assert(chooser->smt->z3, solver, preference);
    return true;
}

static Z3_ast times(Smt *smt, Number factor, Z3_ast term) {
    return Z3_mk_mul(smt->z3, 2, (Z3_ast[]){smt_int(smt, factor), term});
}

static bool prefer_few_decimals(PointChooser *chooser, size_t index) {
    Smt *smt = chooser->smt;
    chooser->digits[index] = smt_fresh(smt, "digits", smt->ints);
    Z3_ast whole = Z3_mk_int2real(smt->z3, chooser->digits[index]);
    Number scale = 1;
    for (size_t *decimals = &chooser->decimals[index]; *decimals <= DECIMALS_MAX;
         ++*decimals, scale *= 10)
        if (try_assert(chooser,
                       smt_eq(smt, whole, times(smt, scale, chooser->space->variables[index]))))
            return true;
    return false;
}

static Z3_ast at_most(Smt *smt, Z3_ast number, Number size) {
    return smt_and(smt, smt_le(smt, smt_int(smt, -size), number),
                   smt_le(smt, number, smt_int(smt, size)));
}

static Number size_of(const PointChooser *chooser, Z3_ast number) {
    const Number value = smt_number(chooser->smt, chooser->model, number);
    return ABS(value);
}

static void prefer_few_digits(PointChooser *chooser, Z3_ast number) {
    Number bound = 10;
    for (int digits = 1;
         digits < DIGITS_MAX && !try_assert(chooser, at_most(chooser->smt, number, bound - 1));
         digits++)
        bound *= 10;
}

static void prefer_round_and_small(PointChooser *chooser, Z3_ast number) {
    Smt *smt = chooser->smt;
    Number step = 1;
    while (step <= size_of(chooser, number) / 10)
        step *= 10;
    while (step > 1 &&
           !try_assert(chooser,
                       smt_eq(smt, number, times(smt, step, smt_fresh(smt, "steps", smt->ints)))))
        step /= 10;
    for (Number least = 0, most; least < (most = size_of(chooser, number) / step);) {
        const Number middle = least + (most - least) / 2;
        if (!try_assert(chooser, at_most(smt, number, middle * step)))
            least = middle + 1;
    }
}

static bool choose(PointChooser *chooser) {
    const Concept *concept = chooser->space->concept;
    Smt *smt = chooser->smt;
    for (size_t i = 0; i < concept->n_variables; i++) {
        if (concept->types[i].sort == SORT_BOOL)
            try_assert(chooser, smt_not(smt, chooser->space->variables[i]));
        else if (concept->types[i].sort == SORT_INT)
            chooser->digits[i] = chooser->space->variables[i];
        else if (!prefer_few_decimals(chooser, i))
            return false;
    }
    for (size_t i = 0; i < concept->n_variables; i++)
        if (chooser->digits[i])
            try_assert(chooser, smt_le(smt, smt_int(smt, 0), chooser->digits[i]));
    for (size_t i = 0; i < concept->n_variables; i++)
        if (chooser->digits[i])
            prefer_few_digits(chooser, chooser->digits[i]);
    for (size_t i = 0; i < concept->n_variables; i++)
        if (chooser->digits[i])
            prefer_round_and_small(chooser, chooser->digits[i]);
    return true;
}

static Point *chosen_point(const PointChooser *chooser) {
    const ConceptSpace *space = chooser->space;
    Point *point = arena_alloc(space->arena, Point, 1);
    for (size_t i = 0; i < space->concept->n_variables; i++) {
        Z3_ast term = chooser->digits[i] ? chooser->digits[i] : space->variables[i];
        Expr *literal = expr_literal(space->arena, space->concept->types[i].sort,
                                     smt_number(space->smt, chooser->model, term));
        literal->slot = chooser->decimals[i];
        point->values[i] = literal;
    }
    return point;
}

static bool enter_cell(PointChooser *chooser, const Bits *cell) {
    const ConceptSpace *space = chooser->space;
    for (size_t i = 0; i < space->concept->predicates->len; i++)
        Z3_solver_assert(space->smt->z3, space->solver,
                         bits_has(cell, i) ? space->predicates[i]
                                           : smt_not(space->smt, space->predicates[i]));
    return try_assert(chooser, space->smt->yes);
}

static void fail_unwritable(const PointChooser *chooser, GError **error) {
    const ConceptSpace *space = chooser->space;
    g_autoptr(GString) values = g_string_new(NULL);
    for (size_t i = 0; i < space->concept->n_variables; i++)
        g_string_append_printf(
            values, "%s%s = %s", i ? ", " : "", space->concept->names[i],
            Z3_ast_to_string(space->smt->z3,
                             smt_evaluate(space->smt, chooser->model, space->variables[i])));
    fail_at(error, space->concept->place,
            "the next question needs a number that cannot be written with %d decimals (%s); scale "
            "the variables so that the predicates' bounds are decimals",
            DECIMALS_MAX, values->str);
}

Point *concept_space_point_in(ConceptSpace *space, const Bits *cell, GError **error) {
    if (space->enumeration)
        return enumeration_point(space->enumeration, cell);
    g_autoptr(Arena) arena = arena_new();
    PointChooser chooser = {.space = space, .smt = space->smt, .arena = arena};
    Z3_solver_push(space->smt->z3, space->solver);
    const bool entered = enter_cell(&chooser, cell);
    Point *point = entered && choose(&chooser) ? chosen_point(&chooser) : NULL;
    Z3_solver_pop(space->smt->z3, space->solver, 1);
    if (point && bits_equal(cell, (Bits[]){concept_space_cell_of(space, point)}))
        return point;
    if (entered)
        fail_unwritable(&chooser, error);
    else
        concept_space_fail_undecided(space, error);
    return NULL;
}
