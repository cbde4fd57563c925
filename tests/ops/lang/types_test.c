/* What every kind of type promises of its values. */
#include "ops/lang/types/bytes.h"
#include "ops/lang/types/string.h"
#include "ops/lang/types/type_class.h"
#include "ops/run/interpret.h"

#include <criterion/criterion.h>

/* Two values with one spelling would be a finding against correct code. */
Test(types, strings_come_back_as_they_went) {
    const Type *string = type_named("string", false);
    g_autoptr(GString) text = g_string_new(NULL);
    for (Value value = ODD_FIRST - 10; value < ODD_END + 10; value++) {
        string_class.send(value, g_string_truncate(text, 0));
        cr_assert(string_class.receive(text->str, strlen(text->str)) == value, "%s", text->str);
        cr_assert(!odd_string_is(string, type_draw(string, value)));
    }
    cr_expect(!type_holds(string, string_class.receive("s01", 3)));
}

Test(types, make_only_values_that_they_admit) {
    g_autoptr(Arena) arena = arena_new();
    const Enumerator members[] = {{"LOW", -3}, {"HIGH", 40}};
    const Type *types[] = {type_named("bool", false),
                           type_named("int8_t", false),
                           type_named("size_t", false),
                           type_named("string", false),
                           type_named("pointer", false),
                           type_named("bytes", false),
                           type_enum(arena, "level", type_named("int", false), members, 2)};
    g_autoptr(GRand) random = g_rand_new_with_seed(1);
    for (size_t i = 0; i < G_N_ELEMENTS(types); i++) {
        const Type *type = types[i];
        const Expr *test =
            type_class(type)->encode(arena, type, expr_local(arena, "x", 0, SORT_INT));
        for (int round = 0; round < 2000; round++) {
            const Number number = (Number)(gint32)g_rand_int(random) * ((Number)1 << 40) >>
                                  g_rand_int_range(random, 0, 72);
            const Value value = type_draw(type, number);
            cr_assert(type_admits(type, value) && type_draw(type, value) == value);
            cr_assert(type_admits(type, type_mutate(type, value, round - 1000)));
            cr_assert(interpret_expr(test, NULL, &number, NULL) == type_admits(type, number));
        }
    }
}

Test(types, bytes_come_back_as_they_went) {
    const Type *bytes = type_named("bytes", false);
    g_autoptr(Arena) arena = arena_new();
    const Expr *size =
        expr_new(arena, EXPR_LENGTH, SORT_INT, expr_local(arena, "x", 0, SORT_BYTES), NULL);
    g_autoptr(GRand) random = g_rand_new_with_seed(1);
    g_autoptr(GString) content = g_string_new(NULL);
    for (int i = 0; i < 20000; i++) {
        const Value value = type_draw(bytes, i < 10000 ? i : (Number)g_rand_int(random) * (i % 16));
        bytes_class.send(value, g_string_truncate(content, 0));
        cr_assert(bytes_class.receive(content->str, content->len) == value);
        cr_assert(interpret_expr(size, NULL, &value, NULL) == (Number)content->len);
    }
    const Value made_by_the_code = bytes_class.receive("a\0b", 3);
    cr_expect(!type_holds(bytes, made_by_the_code) && bytes_size(made_by_the_code) == 3);
}
