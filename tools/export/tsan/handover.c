#include "tools/export/tsan/handover.h"

#include "tools/export/labels.h"

static bool is_slot(const Expr *expr, size_t slot) {
    return expr->kind == EXPR_LOCAL && expr->slot == slot;
}

/* Whether `condition` is "the two keys differ, or ...". `b_key` is the slot of b's key. */
static bool holds_of_other_keys(const Expr *condition, size_t b_key) {
    Expr *const *operands = condition->operands;
    if (condition->kind == EXPR_OR)
        return holds_of_other_keys(operands[0], b_key) || holds_of_other_keys(operands[1], b_key);
    return condition->kind == EXPR_NOT_EQUAL &&
           ((is_slot(operands[0], 0) && is_slot(operands[1], b_key)) ||
            (is_slot(operands[1], 0) && is_slot(operands[0], b_key)));
}

/* An integer key may be a position, which a call with no arguments can shift. */
static bool may_be_position(const Description *description, const Operation *op) {
    bool has_positions = !description->has_model;
    LIST_FOR_EACH (const Variable, variable, description->variables)
        has_positions |= variable_is_indexed(variable);
    return has_positions && op->fields[0].type->sort == SORT_INT;
}

/* Whether `other` cannot bring a value to the key of `op` from another key. */
static bool respects_key(const Result *result, const Operation *op, const Operation *other) {
    const Pair *pair =
        result_find_pair(result, MIN(op->index, other->index), MAX(op->index, other->index));
    if (pair_commutes(pair) == COMMUTES_ALWAYS || (other->model && !other->mutates))
        return true;
    if (other->n_args == 0)
        return !may_be_position(result->description, op);
    return pair && holds_of_other_keys(pair->condition_tree,
                                       description_op(result->description, pair->a)->n_fields);
}

static Handover way_to_take(const Result *result, const Operation *op) {
    bool keyed = op->n_args > 0;
    LIST_FOR_EACH (const Operation, other, result->description->operations)
        keyed = keyed && respects_key(result, op, other);
    return keyed ? HANDOVER_THIS_KEY : HANDOVER_ANY_KEY;
}

static bool has_sort(const Operation *op, size_t from, size_t to, Sort sort) {
    while (from < to && op->fields[from].type->sort != sort)
        from++;
    return from < to;
}

unsigned handovers_of(const Result *result, const Operation *op, size_t field) {
    const Sort sort = op->fields[field].type->sort;
    const bool gives = field < op->n_args;
    if (sort == SORT_BOOL || (gives && op->model && !op->mutates))
        return 0;
    unsigned ways = 0;
    LIST_FOR_EACH (const Operation, other, result->description->operations) {
        if (gives && has_sort(other, other->n_args, other->n_fields, sort))
            ways |= way_to_take(result, other);
        if (!gives && has_sort(other, 0, other->n_args, sort))
            return way_to_take(result, op);
    }
    return ways;
}
