#include "ops/lang/kinds.h"

#include "ops/lang/fold.h"

struct Kinds {
    Arena *arena;
    const Description *description;
    Kind *parts;   /* PARTS for each variable */
    Kind **frames; /* for each operation, a node for each slot */
    Kind **bound; /* for each quantifier around the expression at hand, its collection's elements */
};

Kind *kind_root(Kind *kind) {
    while (kind->parent) {
        kind->parent = kind->parent->parent ? kind->parent->parent : kind->parent;
        kind = kind->parent;
    }
    return kind;
}

Kind *kind_new(Arena *arena, size_t count) {
    Kind *made = arena_alloc(arena, Kind, count);
    for (size_t i = 0; i < count; i++)
        made[i].constants = arena_list(arena);
    return made;
}

void kind_add_constant(Kind *kind, const Expr *constant) {
    GPtrArray *constants = kind_root(kind)->constants;
    const Number value = fold_constant(constant, NULL);
    for (guint i = 0; i < constants->len; i++)
        if (fold_constant(g_ptr_array_index(constants, i), NULL) == value)
            return;
    if (constant->sort != SORT_BOOL)
        g_ptr_array_add(constants, (Expr *)constant);
}

Kind *kind_unite(Kind *one, Kind *other) {
    one = kind_root(one);
    other = kind_root(other);
    if (one == other)
        return one;
    other->parent = one;
    one->ordered |= other->ordered;
    one->bitwise |= other->bitwise;
    one->numeric |= other->numeric;
    for (guint i = 0; i < other->constants->len; i++)
        kind_add_constant(one, g_ptr_array_index(other->constants, i));
    return one;
}

static Kind *with_zero(const Kinds *kinds, Kind *kind, Sort sort) {
    kind_add_constant(kind, expr_literal(kinds->arena, sort, 0));
    return kind;
}

static Kind *with_order(Kind *kind) {
    kind_root(kind)->ordered = true;
    return kind;
}

static Kind *flow(const Kinds *kinds, Kind *frame, const Expr *expr);

static Kind *element_of(const Kinds *kinds, size_t slot) {
    const bool seq = variable_is_indexed(description_variable(kinds->description, slot));
    return &kinds->parts[slot * PARTS + (seq ? PART_VALUE : PART_KEY)];
}

static Kind *flow_method(const Kinds *kinds, Kind *frame, const Expr *expr) {
    const size_t slot = expr->operands[0]->slot;
    const Variable *variable = description_variable(kinds->description, slot);
    Kind *parts = &kinds->parts[slot * PARTS], *element = element_of(kinds, slot);
    for (size_t i = 0; i < expr_syntax(expr->kind)->n_arguments; i++)
        kind_unite(variable->key || expr_argument_type(variable, expr->kind, i)
                       ? element
                       : with_order(&parts[PART_SIZE]),
                   flow(kinds, frame, expr->operands[i + 1]));
    if (expr->kind == EXPR_MIN || expr->kind == EXPR_MAX || expr_takes_limits(expr->kind))
        with_order(element);
    if (expr->sort == SORT_VOID || expr->kind == EXPR_IN)
        return kind_new(kinds->arena, 1);
    if (expr->kind == EXPR_INDEX_OF || expr->kind == EXPR_LAST_INDEX_OF)
        return with_order(with_zero(kinds, &parts[PART_SIZE], SORT_INT));
    Kind *read = expr->kind == EXPR_SIZE || expr->kind == EXPR_COUNT_RANGE ? &parts[PART_SIZE]
                 : expr->kind == EXPR_COUNT                                ? &parts[PART_COUNT]
                 : expr->kind == EXPR_INDEX                                ? &parts[PART_VALUE]
                                                                           : element;
    return with_zero(kinds, read, expr->sort);
}

/* A constant that is added or multiplied is no value of the result's kind. */
static Kind *flow_into_sum(const Kinds *kinds, Kind *frame, Kind *sum, const Expr *operand) {
    if (operand && !expr_is_constant(operand))
        kind_unite(sum, flow(kinds, frame, operand));
    return with_order(with_zero(kinds, sum, SORT_INT));
}

static bool is_low_mask(const Expr *expr) {
    const Number mask = expr_is_constant(expr) ? fold_constant(expr, NULL) : -1;
    return mask >= 0 && mask <= G_MAXUINT64 && (mask & (mask + 1)) == 0;
}

/* `left` is the kind of the left operand. A shift by a constant, or a mask of the low bits, is a
 * product, a quotient or a remainder. */
static Kind *flow_into_bits(const Kinds *kinds, Kind *frame, Kind *left, ExprKind op,
                            const Expr *right) {
    const bool shifts = op == EXPR_SHIFT_LEFT || op == EXPR_SHIFT_RIGHT;
    if (shifts ? expr_is_constant(right) : op == EXPR_BIT_AND && is_low_mask(right))
        return flow_into_sum(kinds, frame, left, NULL);
    if (shifts)
        kind_root(flow(kinds, frame, right))->bitwise = true;
    else if (!expr_is_constant(right))
        kind_unite(left, flow(kinds, frame, right));
    kind_root(left)->bitwise = true;
    return with_zero(kinds, left, SORT_INT);
}

static Kind *flow(const Kinds *kinds, Kind *frame, const Expr *expr) {
    Expr *const *operands = expr->operands;
    Kind *result = kind_new(kinds->arena, 1);
    if (expr_is_constant(expr)) {
        kind_add_constant(result, expr);
        return result;
    }
    switch (expr->kind) {
    case EXPR_LITERAL:
    case EXPR_NAME:
    case EXPR_CONSTANT:
        break;
    case EXPR_LOCAL:
        return &frame[expr->slot];
    case EXPR_BOUND:
        return kinds->bound[expr->slot];
    CASE_ANY_QUANTIFIER:
        kinds->bound[expr->slot] = element_of(kinds, operands[0]->slot);
        flow(kinds, frame, operands[1]);
        break;
    case EXPR_STATE:
        return &kinds->parts[expr->slot * PARTS + PART_VALUE];
    case EXPR_NEGATE:
    CASE_ANY_ARITHMETIC:
        return flow_into_sum(kinds, frame, flow_into_sum(kinds, frame, result, operands[0]),
                             operands[1]);
    case EXPR_COMPLEMENT:
    case EXPR_CAST:
        return flow(kinds, frame, operands[0]);
    CASE_ANY_SHIFT:
        return flow_into_bits(
            kinds, frame, expr_is_constant(operands[0]) ? result : flow(kinds, frame, operands[0]),
            expr->kind, operands[1]);
    CASE_ANY_BITWISE : {
        const bool turned = expr_is_constant(operands[0]);
        return flow_into_bits(kinds, frame, flow(kinds, frame, operands[turned]), expr->kind,
                              operands[!turned]);
    }
    CASE_ANY_COMPARISON : {
        Kind *left = flow(kinds, frame, operands[0]);
        kind_unite(left, flow(kinds, frame, operands[1]))->ordered |=
            expr->kind != EXPR_EQUAL && expr->kind != EXPR_NOT_EQUAL;
        break;
    }
    case EXPR_LENGTH:
        flow(kinds, frame, operands[0]);
        return flow_into_sum(kinds, frame, result, NULL);
    case EXPR_NOT:
    case EXPR_AND:
    case EXPR_OR:
        for (size_t i = 0; operands[i]; i++)
            flow(kinds, frame, operands[i]);
        break;
    case EXPR_CHOICE:
        flow(kinds, frame, operands[0]);
        return kind_unite(kind_unite(result, flow(kinds, frame, operands[1])),
                          flow(kinds, frame, operands[2]));
    CASE_ANY_METHOD:
        return flow_method(kinds, frame, expr);
    }
    return result;
}

static void flow_statements(const Kinds *kinds, const Operation *op, const Stmt *first) {
    Kind *frame = kinds->frames[op->index];
    for (const Stmt *stmt = first; stmt; stmt = stmt->next) {
        Kind *target = stmt->target ? flow(kinds, frame, stmt->target) : NULL;
        if (stmt->kind == STMT_RETURN && stmt->value)
            target = &frame[op->n_args];
        if (target && expr_is_bit_operator(stmt->op))
            flow_into_bits(kinds, frame, target, stmt->op, stmt->value);
        else if (target && stmt->op != EXPR_EQUAL)
            flow_into_sum(kinds, frame, target, stmt->value);
        else if (target)
            kind_unite(target, flow(kinds, frame, stmt->value));
        else if (stmt->value)
            flow(kinds, frame, stmt->value);
        flow_statements(kinds, op, stmt->body);
        flow_statements(kinds, op, stmt->otherwise);
    }
}

const Kinds *kinds_infer(Arena *arena, const Description *description) {
    Kinds *kinds = arena_alloc(arena, Kinds, 1);
    *kinds =
        (Kinds){arena, description, kind_new(arena, (size_t)description->variables->len * PARTS),
                arena_alloc(arena, Kind *, description->operations->len),
                arena_alloc(arena, Kind *, QUANTIFIERS_MAX)};
    for (guint i = 0; i < description->operations->len; i++) {
        const Operation *op = description_op(description, i);
        Kind *frame = kinds->frames[i] = kind_new(arena, op->frame_size);
        if (op->requirement)
            flow(kinds, frame, op->requirement);
        flow_statements(kinds, op, op->model);
        for (size_t output = op->n_args + op->returns; output < op->n_fields; output++)
            with_zero(kinds, &frame[output], op->fields[output].type->sort);
    }
    for (size_t slot = 0; slot < description->variables->len; slot++) {
        const Variable *variable = description_variable(description, slot);
        Kind *parts = &kinds->parts[slot * PARTS];
        if (variable->shape == SHAPE_SCALAR)
            kind_add_constant(&parts[PART_VALUE],
                              expr_literal(arena, variable->value->sort, variable->initial));
        with_zero(kinds, &parts[PART_SIZE], SORT_INT);
        with_zero(kinds, &parts[PART_COUNT], SORT_INT);
        if (variable_is_indexed(variable))
            kind_add_constant(with_order(&parts[PART_COUNT]), expr_literal(arena, SORT_INT, 1));
    }
    return kinds;
}

const Kind *kinds_of_field(const Kinds *kinds, const Operation *op, size_t field) {
    return kind_root(&kinds->frames[op->index][field]);
}

const Kind *kinds_of_part(const Kinds *kinds, size_t slot, Part part) {
    return kind_root(&kinds->parts[slot * PARTS + part]);
}

void kinds_mark_bitwise(Description *description) {
    g_autoptr(Arena) arena = arena_new();
    const Kinds *kinds = kinds_infer(arena, description);
    LIST_FOR_EACH (Operation, op, description->operations)
        for (size_t i = 0; i < op->n_fields; i++)
            op->bitwise[i] = kinds_of_field(kinds, op, i)->bitwise;
    for (size_t slot = 0; slot < description->variables->len; slot++) {
        Variable *variable = g_ptr_array_index(description->variables, slot);
        variable->bitwise_value = kinds_of_part(kinds, slot, PART_VALUE)->bitwise;
    }
}
