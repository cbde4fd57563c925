#include "gen_spex/infer/space.h"

#include <string.h>

enum { CLAUSES_MAX = 32 };
enum { KEPT_FOR_CONDITIONS = 4 }; /* places among the predicates, for whole conditions */

bool space_expired(const Space *space) {
    return space->deadline && g_get_monotonic_time() >= space->deadline;
}

void space_allow_last_proof(Space *space) {
    /* Its clauses have been proved before. This is less than a job may overrun its timeout. */
    const gint64 later = g_get_monotonic_time() + G_TIME_SPAN_SECOND;
    if (!space->deadline || space->deadline >= later)
        return;
    space->deadline = later;
    if (space->smt)
        smt_set_deadline(space->smt, later);
}

static void append(Space *space, Predicate predicate) {
    g_assert(space->n_predicates < PREDICATES_MAX);
    for (int sign = 0; sign < 2; sign++)
        predicate.text[sign] = arena_strdup(space->arena, predicate.text[sign]);
    space->predicates[space->n_predicates++] = predicate;
}

size_t space_index(const Space *space, const char *text) {
    size_t i = 0;
    while (i < space->n_predicates && strcmp(space->predicates[i].text[false], text) != 0 &&
           strcmp(space->predicates[i].text[true], text) != 0)
        i++;
    return i;
}

static bool space_add(Space *space, Predicate predicate) {
    if (space->n_predicates >= PREDICATES_MAX - KEPT_FOR_CONDITIONS ||
        space_index(space, predicate.text[true]) < space->n_predicates)
        return false;
    append(space, predicate);
    return true;
}

bool space_add_expr(Space *space, Expr *expr, guint8 weight) {
    g_autofree char *text = expr_text(expr);
    g_autofree char *negation = expr_text(expr_negation(space->arena, expr));
    const bool narrow =
        expr->kind == EXPR_EQUAL || expr->kind == EXPR_LESS || expr->kind == EXPR_GREATER;
    return space_add(space, (Predicate){{negation, text}, weight, narrow});
}

void space_add_condition(Space *space, const char *text) {
    g_autofree char *enclosed = g_strdup_printf("(%s)", text);
    g_autofree char *negation = g_strdup_printf("!(%s)", text);
    append(space, (Predicate){{negation, enclosed}, G_MAXUINT8, false});
}

const Bits *space_cell(Space *space, Sample *sample) {
    for (; sample->known < space->n_predicates; sample->known++)
        bits_put(&sample->cell, sample->known, space->class->holds(space, sample, sample->known));
    return &sample->cell;
}

bool query_admits(const Query *query, const Bits *cell) {
    return cube_holds(&query->cube, cell) && (!query->holds || formula_holds(query->holds, cell)) &&
           (!query->fails || !formula_holds(query->fails, cell));
}

Bits query_support(const Query *query) {
    const Bits holds = query->holds ? formula_support(query->holds) : (Bits){{0}};
    const Bits fails = query->fails ? formula_support(query->fails) : (Bits){{0}};
    const Bits both = bits_or(&holds, &fails);
    return bits_or(&both, &query->cube.care);
}

bool space_refutes_last_condition(Space *space) {
    return space->class->refutes && space->class->refutes(space, space->n_predicates - 1);
}

static const char *literal_text(void *data, size_t predicate, bool positive) {
    return ((const Space *)data)->predicates[predicate].text[positive];
}

char *space_text(const Space *space, const Formula *formula) {
    return formula_text(formula, literal_text, (Space *)space);
}

/* Adds the cubes that take one literal against each of the formula's cubes from `index` on. */
static void multiply_out(const Formula *negated, guint index, Cube taken, Formula *clauses) {
    if (index == negated->cubes->len) {
        formula_add(clauses, &taken);
        return;
    }
    const Cube *cube = formula_cube(negated, index);
    const Bits met = cube_conflicts(cube, &taken);
    if (!bits_empty(&met)) {
        multiply_out(negated, index + 1, taken, clauses);
        return;
    }
    const Bits open = bits_without(&cube->care, &taken.care);
    BITS_FOR_EACH (predicate, &open) {
        Cube more = taken;
        cube_put(&more, predicate, !bits_has(&cube->value, predicate));
        if (clauses->cubes->len < CLAUSES_MAX)
            multiply_out(negated, index + 1, more, clauses);
    }
}

static int by_length(const void *one, const void *other) {
    return (int)bits_count(&((const Cube *)one)->care) -
           (int)bits_count(&((const Cube *)other)->care);
}

Formula *space_clauses(const Formula *condition) {
    Formula *clauses = condition->negated ? formula_new() : formula_copy(condition);
    if (condition->negated)
        multiply_out(condition, 0, (Cube){{{0}}, {{0}}}, clauses);
    g_array_sort(clauses->cubes, by_length);
    return clauses;
}
