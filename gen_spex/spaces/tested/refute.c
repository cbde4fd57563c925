#include "gen_spex/spaces/tested/refute.h"

#include "gen_spex/spaces/tested/clauses.h"
#include "gen_spex/spaces/tested/unconfirmed.h"
#include "harness/explore/descent.h"
#include "harness/explore/mutate.h"
#include "harness/explore/sample.h"
#include "ops/run/interpret.h"

enum { BUDGET = 24000, BUDGET_OF_CELL = 5000 }; /* calls: in any case, and more for each cell */

enum { CELLS_PAID_FOR = 40 };

/* From each cell in turn, so that a rare one gets as much as a common one. */
static void mutate_by_cell(TestedSpace *space, const GArray *rows) {
    Observations *observed = space->observed;
    const Budget budget = batch_budget(
        observed->batches, observations_allowance(observed, CELLS_PAID_FOR * BUDGET_OF_CELL / 2));
    g_autoptr(GPtrArray) groups = g_ptr_array_new_with_free_func((GDestroyNotify)g_ptr_array_unref);
    g_autoptr(GHashTable) by_cell = g_hash_table_new(bits_key_hash, bits_key_equal);
    for (guint i = 0; i < rows->len; i++) {
        const size_t row = g_array_index(rows, size_t, i);
        const Bits *cell = &tested_rows_cells(space)[row];
        GPtrArray *group = g_hash_table_lookup(by_cell, cell);
        if (!group) {
            g_ptr_array_add(groups, group = g_ptr_array_new());
            g_hash_table_insert(by_cell, (Bits *)cell, group);
        }
        if (group->len == 0 && !space->rows[row].observation->witnesses[false] &&
            batch_affords(observed->batches, &budget)) {
            g_autoptr(GPtrArray) neighbours = unconfirmed_neighbours(space, row, &(bool){false});
            mutate_transplant(observed, space->rows[row].observation, neighbours);
        }
        g_ptr_array_add(group, space->rows[row].observation);
    }
    observations_reconsider(observed, observations_allowance(observed, BUDGET / 2));
    mutate_conflicts(observed, groups,
                     observations_allowance(
                         observed, BUDGET + BUDGET_OF_CELL * MIN(groups->len, CELLS_PAID_FOR)));
}

bool refute_is_known(const TestedSpace *space, const Expr *condition) {
    for (size_t i = 0; i < space->n_rows; i++) {
        const Observation *observation = space->rows[i].observation;
        if (observation->witnesses[false] &&
            interpret_expr(condition, NULL, observation->frame, NULL))
            return true;
    }
    return false;
}

bool refute(TestedSpace *space, const Expr *condition, const Formula *formula) {
    Observations *observed = space->observed;
    if (refute_is_known(space, condition))
        return true;
    if (condition->kind == EXPR_LITERAL && !condition->value)
        return false;
    g_autoptr(GArray) admitted = tested_rows_list(space, &(Query){.holds = formula});
    const guint32 words[] = {(guint32)space->seed, (guint32)(space->seed >> 32)};
    g_autoptr(GRand) fresh = g_rand_new_with_seed_array(words, G_N_ELEMENTS(words));
    if (!clauses_survive(space, formula))
        return true;
    observations_set_target(observed, (SearchTarget){.condition = condition});
    mutate_by_cell(space, admitted);
    if (!observed->hits)
        sample_executions(observed, fresh, NULL);
    const bool refuted = observed->hits > 0;
    observations_set_target(observed, (SearchTarget){0});
    return refuted;
}

void refute_widen(TestedSpace *space) {
    g_autoptr(GArray) rows = tested_rows_list(space, &(Query){0});
    mutate_by_cell(space, rows);
}

static bool has_large_amount(const Call *call) {
    enum { LARGE = 8 };
    for (size_t i = 0; i < call->op->n_args; i++)
        if (type_is_quantity(call->op->fields[i].type) && ABS(call->values[i]) > LARGE)
            return true;
    return false;
}

void refute_descend(TestedSpace *space) {
    enum { DESCENTS_MAX = 12, BUDGET_OF_DESCENTS = 100000 };
    Observations *observed = space->observed;
    const Budget budget =
        batch_budget(observed->batches, observations_allowance(observed, BUDGET_OF_DESCENTS));
    g_autoptr(GHashTable) seen = g_hash_table_new(bits_key_hash, bits_key_equal);
    for (size_t i = 0, descents = 0; i < space->n_rows && descents < DESCENTS_MAX; i++) {
        Observation *observation = space->rows[i].observation;
        const Witness *conflict = observation->witnesses[false];
        if (!conflict || !g_hash_table_add(seen, (Bits *)&tested_rows_cells(space)[i]) ||
            observation->descended || !batch_affords(observed->batches, &budget) ||
            !(has_large_amount(&conflict->execution.a) || has_large_amount(&conflict->execution.b)))
            continue;
        observation->descended = true;
        descent_follow(observed, observation);
        descents++;
    }
}

static void take_number(void *data, const Expr *expr) {
    if (expr->sort == SORT_INT && !expr_contains(expr, EXPR_LOCAL))
        numbers_add_with_neighbours(data, interpret_expr(expr, NULL, NULL, NULL));
}

void refute_constants(TestedSpace *space, const Expr *condition) {
    g_autoptr(GArray) numbers = g_array_new(FALSE, FALSE, sizeof(Number));
    expr_visit(condition, take_number, numbers);
    if (numbers->len)
        sample_executions(space->observed, space->observed->random, numbers);
}
