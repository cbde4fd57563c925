/* C's integer types, and bool. */
#include "ops/lang/types/type_class.h"

Expr *integer_encode(Arena *arena, const Type *type, Expr *value) {
    return expr_new(arena, EXPR_AND, SORT_BOOL,
                    expr_against(arena, EXPR_GREATER_EQUAL, value, type->min),
                    expr_against(arena, EXPR_LESS_EQUAL, value, type->max));
}

Value integer_draw(const Type *type, Number number) {
    if (type->min <= number && number <= type->max)
        return number;
    return type->min + number_modulo(number - type->min, type->max - type->min + 1);
}

Value integer_mutate(const Type *type, Value value, Number step) {
    return integer_draw(type, value + step);
}

/* After the small values, the low bits are kept in preference, since it is by them that keys
 * collide. */
void integer_shrink(Value value, GArray *simpler) {
    enum { SMALL_VALUES = 32 };
    for (Value small = 0; small < SMALL_VALUES && (value < 0 || small < value); small++)
        g_array_append_val(simpler, small);
    for (int bits = 3; bits <= 32; bits += bits < 8 ? 1 : 8) {
        const Number low = value & (((Number)1 << bits) - 1);
        const Value both[] = {low, low + ((Number)1 << bits)};
        if (value < 0 || both[1] < value)
            g_array_append_vals(simpler, both, G_N_ELEMENTS(both));
    }
}

static void integer_print(GString *out, G_GNUC_UNUSED const Type *type, Value value) {
    g_string_append(out, number_text(value).digits);
}

/* C may hand back any integer where a bool was declared. */
static void bool_print(GString *out, const Type *type, Value value) {
    if (value == 0 || value == 1)
        g_string_append(out, value ? "true" : "false");
    else
        integer_print(out, type, value);
}

const TypeClass integer_class = {.encode = integer_encode,
                                 .draw = integer_draw,
                                 .mutate = integer_mutate,
                                 .shrink = integer_shrink,
                                 .print = integer_print,
                                 .harness_name = "integer"};

const TypeClass bool_class = {.encode = integer_encode,
                              .draw = integer_draw,
                              .mutate = integer_mutate,
                              .shrink = integer_shrink,
                              .print = bool_print,
                              .harness_name = "bool"};
