#include "gen_spex/spaces/tested/tested_rows.h"

#include "ops/run/interpret.h"

static int by_size(const void *one, const void *other) {
    const size_t x = observation_any(*(Observation *const *)one)->size;
    const size_t y = observation_any(*(Observation *const *)other)->size;
    return (x > y) - (x < y);
}

void tested_rows_reload(TestedSpace *space) {
    g_autoptr(GPtrArray) sorted = g_ptr_array_new();
    g_ptr_array_extend(sorted, space->observed->observations, NULL, NULL);
    g_ptr_array_sort(sorted, by_size);
    space->n_rows = sorted->len;
    space->rows = arena_alloc(space->space.arena, TestedRow, space->n_rows);
    space->cells = arena_alloc(space->space.arena, Bits, space->n_rows);
    for (size_t i = 0; i < space->n_rows; i++)
        space->rows[i].observation = g_ptr_array_index(sorted, i);
    space->known = 0;
    columns_clear(&space->columns);
    space->columns = (Columns){0};
}

const Bits *tested_rows_cells(TestedSpace *space) {
    const size_t count = space->space.n_predicates;
    if (space->known == count && space->columns.all)
        return space->cells;
    for (size_t i = 0; i < space->n_rows; i++)
        for (size_t j = space->known; j < count; j++)
            bits_put(
                &space->cells[i], j,
                interpret_expr(space->exprs[j], NULL, space->rows[i].observation->frame, NULL));
    const Bits all = bits_below(space->known = count);
    columns_clear(&space->columns);
    space->columns = columns_of(&all, space->cells, space->n_rows);
    return space->cells;
}

static void keep_where(const Columns *columns, Rows *rows, const Formula *formula, bool value) {
    g_autofree Rows *outside = columns_all(columns);
    for (guint i = 0; i < formula->cubes->len; i++)
        columns_remove(columns, outside, formula_cube(formula, i));
    for (size_t i = 0; i < columns->words; i++)
        rows[i] &= value == formula->negated ? outside[i] : ~outside[i];
}

Rows *tested_rows_matching(TestedSpace *space, const Query *query) {
    tested_rows_cells(space);
    Rows *rows = columns_all(&space->columns);
    columns_keep(&space->columns, rows, &query->cube);
    if (query->holds)
        keep_where(&space->columns, rows, query->holds, true);
    if (query->fails)
        keep_where(&space->columns, rows, query->fails, false);
    return rows;
}

size_t tested_rows_next(const TestedSpace *space, const Rows *rows, size_t index) {
    while (index < space->n_rows && !(rows[index / 64] >> index % 64 & 1))
        index += rows[index / 64] >> index % 64 ? 1 : 64 - index % 64;
    return MIN(index, space->n_rows);
}

GArray *tested_rows_list(TestedSpace *space, const Query *query) {
    g_autofree Rows *rows = tested_rows_matching(space, query);
    GArray *indices = g_array_new(FALSE, FALSE, sizeof(size_t));
    FOR_EACH_ROW(index, space, rows) {
        g_array_append_val(indices, index);
    }
    return indices;
}

bool tested_rows_have_patience(const TestedSpace *space) {
    enum { REFUTATIONS_MAX = 6, CALLS_MAX = 4000000 };
    const BatchRunner *batches = space->observed->batches;
    const PairHistory *history = space->history;
    const guint64 spent = history->refutations ? batches->spent - history->spent_before : 0;
    return history->refutations < REFUTATIONS_MAX && !batches->hurried &&
           spent < observations_claim_allowance(space->observed, CALLS_MAX);
}

bool tested_rows_add_predicate(TestedSpace *space, Expr *expr, guint8 weight) {
    if (!space_add_expr(&space->space, expr, weight))
        return false;
    space->exprs[space->space.n_predicates - 1] = expr;
    return true;
}

size_t tested_rows_terms(const TestedSpace *space, VisibleValue *terms) {
    const Observations *observed = space->observed;
    size_t count = 0;
    for (int side = 0; side < 2; side++) {
        const Operation *op = side ? observed->b : observed->a;
        for (size_t i = 0; i < op->n_fields && view_sees_field(observed->view, op, i); i++)
            terms[count++] = (VisibleValue){
                vocabulary_field(observed->arena, observed->a, observed->b, side, i),
                op->fields[i].type, generator_field(observed->generator, op, i)->kind,
                observed->profile->ops[op->index].uses[i], .is_result = i >= op->n_args};
    }
    return count;
}

Expr *tested_rows_term_expr(const TestedSpace *space, const VisibleValue *term) {
    return term->is_size ? expr_new(space->observed->arena, EXPR_LENGTH, SORT_INT, term->expr, NULL)
                         : term->expr;
}
