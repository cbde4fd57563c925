/* What each kind of type does with its values. A new kind is one file that defines a TypeClass,
 * and its lines in type.c. */
#pragma once

#include "ops/lang/expr.h"

typedef struct {
    /* Whether an argument may be `value`, which lies in the type's range. NULL if any may. */
    bool (*admits)(const Type *type, Value value);
    /* The same, range included, as a condition on `value` that the solver can be given. */
    Expr *(*encode)(Arena *arena, const Type *type, Expr *value);

    /* See type_draw and type_mutate. */
    Value (*draw)(const Type *type, Number number);
    Value (*mutate)(const Type *type, Value value, Number step);
    /* Appends values (Value) that are simpler than `value`, the simplest first. */
    void (*shrink)(Value value, GArray *simpler);
    void (*print)(GString *out, const Type *type, Value value);

    /* A value crosses to the harness and back as its number or, if there are these two, as bytes.
     */
    void (*send)(Value value, GString *content);
    Value (*receive)(const char *content, size_t length);
    /* In the harness, the macros spex_NAME_argument and spex_NAME_result unpack and pack it, and a
     * result is held in a spex_NAME_holder. */
    const char *harness_name;
} TypeClass;

extern const TypeClass bool_class, bytes_class, enum_class, integer_class, pointer_class,
    string_class;

const TypeClass *type_class(const Type *type);

/* The parts of integer_class, for the kinds whose values are numbered without gaps. */
Expr *integer_encode(Arena *arena, const Type *type, Expr *value);
Value integer_draw(const Type *type, Number number);
Value integer_mutate(const Type *type, Value value, Number step);
void integer_shrink(Value value, GArray *simpler);

/* `x` against the number `y`, for `encode`. */
static inline Expr *expr_against(Arena *arena, ExprKind kind, Expr *x, Number y) {
    return expr_new(arena, kind, expr_is_comparison(kind) ? SORT_BOOL : SORT_INT, x,
                    expr_literal(arena, SORT_INT, y));
}
