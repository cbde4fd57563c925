#include "ops/lang/expr.h"

enum {
    SET = 1 << SHAPE_SET,
    BAG = 1 << SHAPE_BAG,
    MAP = 1 << SHAPE_MAP,
    SEQ = 1 << SHAPE_SEQ,
    KEYED = SET | BAG | MAP,
};

const char *shape_name(Shape shape) {
    static const char *const names[SHAPES] = {"scalar", "set", "bag", "map", "seq"};
    return names[shape];
}

const Syntax *expr_syntax(ExprKind kind) {
    static const Syntax table[] = {
        [EXPR_CHOICE] = {"?", 1, 0, 0},
        [EXPR_OR] = {"||", 2, 0, 0},
        [EXPR_AND] = {"&&", 3, 0, 0},
        [EXPR_BIT_OR] = {"|", 4, 0, 0},
        [EXPR_BIT_XOR] = {"^", 5, 0, 0},
        [EXPR_BIT_AND] = {"&", 6, 0, 0},
        [EXPR_EQUAL] = {"==", 7, 0, 0},
        [EXPR_NOT_EQUAL] = {"!=", 7, 0, 0},
        [EXPR_LESS] = {"<", 8, 0, 0},
        [EXPR_LESS_EQUAL] = {"<=", 8, 0, 0},
        [EXPR_GREATER] = {">", 8, 0, 0},
        [EXPR_GREATER_EQUAL] = {">=", 8, 0, 0},
        [EXPR_IN] = {"in", 8, KEYED | SEQ, 1},
        [EXPR_SHIFT_LEFT] = {"<<", 9, 0, 0},
        [EXPR_SHIFT_RIGHT] = {">>", 9, 0, 0},
        [EXPR_ADD] = {"+", 10, 0, 0},
        [EXPR_SUBTRACT] = {"-", 10, 0, 0},
        [EXPR_MULTIPLY] = {"*", 11, 0, 0},
        [EXPR_DIVIDE] = {"/", 11, 0, 0},
        [EXPR_REMAINDER] = {"%", 11, 0, 0},
        [EXPR_NOT] = {"!", 12, 0, 0},
        [EXPR_NEGATE] = {"-", 12, 0, 0},
        [EXPR_COMPLEMENT] = {"~", 12, 0, 0},
        [EXPR_CAST] = {"a cast", 12, 0, 0},
        [EXPR_LENGTH] = {"size", 0, 0, 0},
        [EXPR_INDEX] = {"[]", 0, MAP | SEQ, 1},
        [EXPR_SIZE] = {"size", 0, KEYED | SEQ, 0},
        [EXPR_COUNT] = {"count", 0, BAG | SEQ, 1},
        [EXPR_MIN] = {"min", 0, KEYED, 0},
        [EXPR_MAX] = {"max", 0, KEYED, 0},
        [EXPR_FRONT] = {"front", 0, SEQ, 0},
        [EXPR_BACK] = {"back", 0, SEQ, 0},
        [EXPR_FORALL] = {"forall", 1, KEYED | SEQ, 0},
        [EXPR_EXISTS] = {"exists", 1, KEYED | SEQ, 0},
        [EXPR_INDEX_OF] = {"index_of", 0, SEQ, 1},
        [EXPR_LAST_INDEX_OF] = {"last_index_of", 0, SEQ, 1},
        [EXPR_CEILING] = {"ceiling", 0, SET | MAP, 1},
        [EXPR_FLOOR] = {"floor", 0, SET | MAP, 1},
        [EXPR_FIRST_ABSENT] = {"first_absent", 0, SET | MAP, 1},
        [EXPR_COUNT_RANGE] = {"count_range", 0, SET | MAP, 2},
        [EXPR_ADD_RANGE] = {"add_range", 0, SET, 2},
        [EXPR_REMOVE_RANGE] = {"remove_range", 0, SET | MAP, 2},
        [EXPR_INSERT_AT] = {"insert_at", 0, SEQ, 2},
        [EXPR_REMOVE_AT] = {"remove_at", 0, SEQ, 1},
        [EXPR_CLEAR] = {"clear", 0, KEYED | SEQ, 0},
        [EXPR_INSERT] = {"add", 0, SET | BAG, 1},
        [EXPR_REMOVE] = {"remove", 0, KEYED | SEQ, 1},
        [EXPR_PUSH_FRONT] = {"push_front", 0, SEQ, 1},
        [EXPR_PUSH_BACK] = {"push_back", 0, SEQ, 1},
        [EXPR_POP_FRONT] = {"pop_front", 0, SEQ, 0},
        [EXPR_POP_BACK] = {"pop_back", 0, SEQ, 0},
    };
    return &table[kind];
}

bool expr_is_comparison(ExprKind kind) {
    return kind >= EXPR_LESS && kind <= EXPR_NOT_EQUAL;
}

bool expr_is_bit_operator(ExprKind kind) {
    return kind >= EXPR_SHIFT_LEFT && kind <= EXPR_BIT_OR;
}

bool expr_on_collection(ExprKind kind) {
    return kind >= EXPR_IN;
}

bool expr_mutates(ExprKind kind) {
    return kind >= EXPR_CLEAR;
}

bool expr_is_quantifier(ExprKind kind) {
    return kind == EXPR_FORALL || kind == EXPR_EXISTS;
}

bool expr_takes_limits(ExprKind kind) {
    return (kind >= EXPR_CEILING && kind <= EXPR_COUNT_RANGE) || kind == EXPR_ADD_RANGE ||
           kind == EXPR_REMOVE_RANGE;
}

G_STATIC_ASSERT(EXPR_POP_BACK < 64);

bool variable_uses(const Variable *variable, ExprKind method) {
    return variable->methods >> method & 1;
}

const Type *expr_argument_type(const Variable *variable, ExprKind method, size_t argument) {
    if (variable->key)
        return expr_takes_limits(method) ? NULL : variable->key;
    const bool by_position =
        method == EXPR_INDEX || method == EXPR_INSERT_AT || method == EXPR_REMOVE_AT;
    return by_position && argument == 0 ? NULL : variable->value;
}

Expr *expr_new(Arena *arena, ExprKind kind, Sort sort, Expr *first, Expr *second) {
    Expr *expr = arena_alloc(arena, Expr, 1);
    *expr = (Expr){.kind = kind, .sort = sort, .operands = {first, second}};
    return expr;
}

Expr *expr_literal(Arena *arena, Sort sort, Number value) {
    Expr *expr = expr_new(arena, EXPR_LITERAL, sort, NULL, NULL);
    expr->value = value;
    return expr;
}

Expr *expr_local(Arena *arena, const char *name, size_t slot, Sort sort) {
    Expr *expr = expr_new(arena, EXPR_LOCAL, sort, NULL, NULL);
    expr->name = arena_strdup(arena, name);
    expr->slot = slot;
    return expr;
}

Expr *expr_cast(Arena *arena, const Type *type, Expr *operand) {
    Expr *expr = expr_new(arena, EXPR_CAST, SORT_INT, operand, NULL);
    expr->value = type->min;
    expr->slot = number_bits(type->max - type->min);
    return expr;
}

Expr *expr_negation(Arena *arena, Expr *expr) {
    static const ExprKind opposite[] = {
        [EXPR_LESS] = EXPR_GREATER_EQUAL,
        [EXPR_LESS_EQUAL] = EXPR_GREATER,
        [EXPR_GREATER] = EXPR_LESS_EQUAL,
        [EXPR_GREATER_EQUAL] = EXPR_LESS,
        [EXPR_EQUAL] = EXPR_NOT_EQUAL,
        [EXPR_NOT_EQUAL] = EXPR_EQUAL,
        [EXPR_AND] = EXPR_OR,
        [EXPR_OR] = EXPR_AND,
    };
    Expr *left = expr->operands[0], *right = expr->operands[1];
    if (expr->kind == EXPR_NOT)
        return left;
    if (expr->kind == EXPR_LITERAL)
        return expr_literal(arena, SORT_BOOL, !expr->value);
    if (expr->kind == EXPR_AND || expr->kind == EXPR_OR)
        return expr_new(arena, opposite[expr->kind], SORT_BOOL, expr_negation(arena, left),
                        expr_negation(arena, right));
    if (!expr_is_comparison(expr->kind))
        return expr_new(arena, EXPR_NOT, SORT_BOOL, expr, NULL);
    /* People keep a number on the right, and otherwise write the lesser side first. */
    const bool against_number = right->kind == EXPR_LITERAL || right->kind == EXPR_CONSTANT;
    if (!against_number && (expr->kind == EXPR_LESS || expr->kind == EXPR_LESS_EQUAL))
        return expr_new(arena, expr->kind == EXPR_LESS ? EXPR_LESS_EQUAL : EXPR_LESS, SORT_BOOL,
                        right, left);
    return expr_new(arena, opposite[expr->kind], SORT_BOOL, left, right);
}

bool expr_contains(const Expr *expr, ExprKind kind) {
    for (size_t i = 0; i < G_N_ELEMENTS(expr->operands) && expr->operands[i]; i++)
        if (expr_contains(expr->operands[i], kind))
            return true;
    return expr->kind == kind;
}

bool expr_is_constant(const Expr *expr) {
    return !expr_contains(expr, EXPR_LOCAL) && !expr_contains(expr, EXPR_STATE) &&
           !expr_contains(expr, EXPR_BOUND);
}

void expr_visit(const Expr *expr, ExprVisitor *visit, void *data) {
    if (!expr)
        return;
    for (size_t i = 0; i < G_N_ELEMENTS(expr->operands); i++)
        expr_visit(expr->operands[i], visit, data);
    visit(data, expr);
}

void stmt_visit(const Stmt *first, ExprVisitor *visit, void *data) {
    for (const Stmt *stmt = first; stmt; stmt = stmt->next) {
        expr_visit(stmt->target, visit, data);
        expr_visit(stmt->value, visit, data);
        stmt_visit(stmt->body, visit, data);
        stmt_visit(stmt->otherwise, visit, data);
    }
}
