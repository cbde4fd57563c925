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
        [EXPR_CHOICE] = {"?", 1, 0, false},
        [EXPR_OR] = {"||", 2, 0, false},
        [EXPR_AND] = {"&&", 3, 0, false},
        [EXPR_BIT_OR] = {"|", 4, 0, false},
        [EXPR_BIT_XOR] = {"^", 5, 0, false},
        [EXPR_BIT_AND] = {"&", 6, 0, false},
        [EXPR_EQUAL] = {"==", 7, 0, false},
        [EXPR_NOT_EQUAL] = {"!=", 7, 0, false},
        [EXPR_LESS] = {"<", 8, 0, false},
        [EXPR_LESS_EQUAL] = {"<=", 8, 0, false},
        [EXPR_GREATER] = {">", 8, 0, false},
        [EXPR_GREATER_EQUAL] = {">=", 8, 0, false},
        [EXPR_IN] = {"in", 8, KEYED | SEQ, true},
        [EXPR_SHIFT_LEFT] = {"<<", 9, 0, false},
        [EXPR_SHIFT_RIGHT] = {">>", 9, 0, false},
        [EXPR_ADD] = {"+", 10, 0, false},
        [EXPR_SUBTRACT] = {"-", 10, 0, false},
        [EXPR_MULTIPLY] = {"*", 11, 0, false},
        [EXPR_DIVIDE] = {"/", 11, 0, false},
        [EXPR_REMAINDER] = {"%", 11, 0, false},
        [EXPR_NOT] = {"!", 12, 0, false},
        [EXPR_NEGATE] = {"-", 12, 0, false},
        [EXPR_COMPLEMENT] = {"~", 12, 0, false},
        [EXPR_CAST] = {"a cast", 12, 0, false},
        [EXPR_LENGTH] = {"size", 0, 0, false},
        [EXPR_INDEX] = {"[]", 0, MAP | SEQ, true},
        [EXPR_SIZE] = {"size", 0, KEYED | SEQ, false},
        [EXPR_COUNT] = {"count", 0, BAG, true},
        [EXPR_MIN] = {"min", 0, KEYED, false},
        [EXPR_MAX] = {"max", 0, KEYED, false},
        [EXPR_FRONT] = {"front", 0, SEQ, false},
        [EXPR_BACK] = {"back", 0, SEQ, false},
        [EXPR_CLEAR] = {"clear", 0, KEYED | SEQ, false},
        [EXPR_INSERT] = {"add", 0, SET | BAG, true},
        [EXPR_REMOVE] = {"remove", 0, KEYED, true},
        [EXPR_PUSH_FRONT] = {"push_front", 0, SEQ, true},
        [EXPR_PUSH_BACK] = {"push_back", 0, SEQ, true},
        [EXPR_POP_FRONT] = {"pop_front", 0, SEQ, false},
        [EXPR_POP_BACK] = {"pop_back", 0, SEQ, false},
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

const Type *expr_argument_type(const Variable *variable, ExprKind method) {
    return variable->key ? variable->key : method == EXPR_INDEX ? NULL : variable->value;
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
    return !expr_contains(expr, EXPR_LOCAL) && !expr_contains(expr, EXPR_STATE);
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
