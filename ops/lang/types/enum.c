/* A C enum: an integer type of which an argument takes only the named values. */
#include "ops/lang/types/type_class.h"

const Type *type_enum(Arena *arena, const char *name, const Type *base, const Enumerator *members,
                      size_t n_members) {
    Enumerator *copies = arena_alloc(arena, Enumerator, n_members);
    for (size_t i = 0; i < n_members; i++)
        copies[i] = (Enumerator){arena_strdup(arena, members[i].name), members[i].value};
    Type *type = arena_alloc(arena, Type, 1);
    *type = *base;
    type->name = arena_strdup(arena, name);
    type->members = copies;
    type->n_members = n_members;
    return type;
}

/* n_members if no member has this value. */
static size_t index_of(const Type *type, Value value) {
    size_t index = 0;
    while (index < type->n_members && type->members[index].value != value)
        index++;
    return index;
}

static Value member_at(const Type *type, Number index) {
    return type->members[number_modulo(index, (Number)type->n_members)].value;
}

static bool admits(const Type *type, Value value) {
    return index_of(type, value) < type->n_members;
}

static Expr *encode(Arena *arena, const Type *type, Expr *value) {
    Expr *any = expr_literal(arena, SORT_BOOL, false);
    for (size_t i = 0; i < type->n_members; i++)
        any = expr_new(arena, EXPR_OR, SORT_BOOL, any,
                       expr_against(arena, EXPR_EQUAL, value, type->members[i].value));
    return any;
}

static Value draw(const Type *type, Number number) {
    return admits(type, number) ? number : member_at(type, number);
}

static Value mutate(const Type *type, Value value, Number step) {
    return member_at(type, (Number)index_of(type, value) + step);
}

static void print(GString *out, const Type *type, Value value) {
    if (admits(type, value))
        g_string_append(out, type->members[index_of(type, value)].name);
    else
        g_string_append(out, number_text(value).digits);
}

const TypeClass enum_class = {
    admits, encode, draw, mutate, integer_shrink, print, .harness_name = "integer"};
