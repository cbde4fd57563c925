#include "tools/diff/translate.h"

/* The field of `new` that has the role and position of old->fields[field]; G_MAXSIZE for none. */
static size_t matching_field(const Operation *old, const Operation *new, size_t field) {
    if (field < old->n_args)
        return field < new->n_args ? field : G_MAXSIZE;
    if (old->returns && field == old->n_args)
        return new->returns ? new->n_args : G_MAXSIZE;
    const size_t output = field - old->n_args - old->returns + new->n_args + new->returns;
    return output < new->n_fields ? output : G_MAXSIZE;
}

static bool move_field(Arena *arena, const PairVersions *versions, Expr *expr) {
    const bool was_b = expr->slot >= versions->old_a->n_fields;
    const bool swapped = !g_str_equal(versions->old_a->name, versions->new_a->name);
    const bool is_b = was_b != swapped;
    const Operation *op = is_b ? versions->new_b : versions->new_a;
    const size_t field = matching_field(was_b ? versions->old_b : versions->old_a, op,
                                        expr->slot - (was_b ? versions->old_a->n_fields : 0));
    if (field == G_MAXSIZE || op->fields[field].type->sort != expr->sort)
        return false;
    expr->slot = field + (is_b ? versions->new_a->n_fields : 0);
    expr->name = arena_printf(arena, "%c.%s", is_b ? 'b' : 'a', op->fields[field].name);
    return true;
}

static size_t slot_named(const Description *description, const char *name) {
    size_t slot = 0;
    while (slot < description->variables->len &&
           !g_str_equal(description_variable(description, slot)->name, name))
        slot++;
    return slot;
}

static Sort sort_of(const Type *type) {
    return type ? type->sort : SORT_VOID;
}

static bool move_variable(const PairVersions *versions, Expr *expr) {
    const Variable *old = description_variable(versions->old, expr->slot);
    const size_t count = versions->new->variables->len;
    size_t slot = slot_named(versions->new, old->name);
    if (slot == count && expr->slot < count &&
        slot_named(versions->old, description_variable(versions->new, expr->slot)->name) ==
            versions->old->variables->len)
        slot = expr->slot;
    if (slot == count)
        return false;
    const Variable *new = description_variable(versions->new, slot);
    expr->slot = slot;
    expr->name = new->name;
    return old->shape == new->shape &&sort_of(old->key) == sort_of(new->key) &&
           sort_of(old->value) == sort_of(new->value);
}

/* A constant that now has another value is shown as its old one. */
static bool keeps_value(const Description *description, const Expr *expr) {
    LIST_FOR_EACH (const Constant, constant, description->constants)
        if (g_str_equal(constant->name, expr->name))
            return constant->value == expr->value;
    return false;
}

/* Makes one node refer to the new version; false if what it names is gone. */
static bool move_node(Arena *arena, const PairVersions *versions, Expr *expr) {
    switch (expr->kind) {
    case EXPR_LOCAL:
        return move_field(arena, versions, expr);
    case EXPR_STATE:
        return move_variable(versions, expr);
    case EXPR_LITERAL:
    case EXPR_CONSTANT:
    CASE_ANY_UNARY:
    CASE_ANY_ARITHMETIC:
    CASE_ANY_BIT_OPERATOR:
    CASE_ANY_COMPARISON:
    CASE_ANY_SHORT_CIRCUIT:
    case EXPR_NAME:
    case EXPR_BOUND:
    CASE_ANY_QUANTIFIER:
    CASE_ANY_METHOD:
        break;
    }
    return true;
}

Expr *translate(Arena *arena, const PairVersions *versions, const Expr *old, const char **lost) {
    if (old->kind == EXPR_CONSTANT && !keeps_value(versions->new, old))
        return expr_literal(arena, old->sort, old->value);
    Expr *expr = arena_alloc(arena, Expr, 1);
    *expr = *old;
    if (!move_node(arena, versions, expr)) {
        *lost = old->name;
        return NULL;
    }
    for (size_t i = 0; i < G_N_ELEMENTS(old->operands) && old->operands[i]; i++) {
        expr->operands[i] = translate(arena, versions, old->operands[i], lost);
        if (!expr->operands[i])
            return NULL;
    }
    return expr;
}

bool translate_is_same(const Expr *one, const Expr *other) {
    if (!one || !other)
        return one == other;
    for (size_t i = 0; i < G_N_ELEMENTS(one->operands); i++)
        if (!translate_is_same(one->operands[i], other->operands[i]))
            return false;
    return one->kind == other->kind && one->value == other->value && one->slot == other->slot;
}
