/* Pointers, which a model compares but never follows. Those that the code made itself are numbered
 * from IDENTITY_MAX + 1, in the order in which a run gives them. */
#include "ops/lang/types/type_class.h"

static void print(GString *out, G_GNUC_UNUSED const Type *type, Value value) {
    if (value == 0)
        g_string_append(out, "null");
    else if (value <= IDENTITY_MAX)
        g_string_append_printf(out, "p%s", number_text(value).digits);
    else
        g_string_append_printf(out, "unknown pointer %s", number_text(value - IDENTITY_MAX).digits);
}

const TypeClass pointer_class = {.encode = integer_encode,
                                 .draw = integer_draw,
                                 .mutate = integer_mutate,
                                 .shrink = integer_shrink,
                                 .print = print,
                                 .harness_name = "pointer"};
