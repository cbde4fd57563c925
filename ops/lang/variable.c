#include "ops/lang/variable.h"

#include "ops/lang/fold.h"

#include <string.h>

static Snippet part(Arena *arena, const Snippet *whole, const char *from, const char *to) {
    return (Snippet){arena_own(arena, g_strndup(from, (size_t)(to - from)), g_free), whole->source,
                     whole->offsets ? whole->offsets + (from - whole->text) : NULL};
}

static const Type *type_between(Arena *arena, const Snippet *whole, const char *from,
                                const char *to, GError **error) {
    const Snippet text = part(arena, whole, from, to);
    return type_parse(arena, &text, error);
}

static bool parse_scalar(Arena *arena, Scope *constants, const Snippet *text, Variable *variable,
                         GError **error) {
    const char *equals = strchrnul(text->text, '=');
    variable->value = type_between(arena, text, text->text, equals, error);
    if (!variable->value || !*equals)
        return variable->value != NULL;
    const Snippet value = part(arena, text, equals + 1, strchr(equals, '\0'));
    const Expr *initial = check_text(constants, &value, variable->value->sort, error);
    if (!initial)
        return false;
    bool overflow = false;
    variable->initial = fold_constant(initial, &overflow);
    return (!overflow && type_holds(variable->value, variable->initial)) ||
           fail_at(error, initial->place, "this value does not fit in `%s`", variable->value->name);
}

static bool parse_collection(Arena *arena, const Snippet *text, const char *open,
                             Variable *variable, GError **error) {
    const Place place = snippet_place(text, 0);
    g_autofree char *shape = g_strstrip(g_strndup(text->text, (size_t)(open - text->text)));
    for (Shape known = SHAPE_SCALAR; (int)known < SHAPES; known++)
        variable->shape = strcmp(shape, shape_name(known)) == 0 ? known : variable->shape;
    if (variable->shape == SHAPE_SCALAR)
        return fail_at(error, place,
                       "unknown collection `%s`; write set<T>, bag<T>, map<K, V> or seq<T>", shape);
    if (strchr(open + 1, '<'))
        return fail_at(error, place, "collections hold scalars, not other collections");
    const char *close = strchr(open, '>'), *comma = strchr(open, ',');
    if (!close || close[1 + strspn(close + 1, " \t\n")])
        return fail_at(error, place, "the type must end at its `>`; collections start empty");
    if ((variable->shape == SHAPE_MAP) != (comma != NULL))
        return fail_at(error, place, "write %s<%s>", shape, comma ? "T" : "K, V");
    const Type *first = type_between(arena, text, open + 1, comma ? comma : close, error);
    *(variable->shape == SHAPE_SEQ ? &variable->value : &variable->key) = first;
    if (!first || !comma)
        return first != NULL;
    variable->value = type_between(arena, text, comma + 1, close, error);
    return variable->value != NULL;
}

bool variable_parse_type(Arena *arena, Scope *constants, const Snippet *text, Variable *variable,
                         GError **error) {
    const char *mark = text->text + strcspn(text->text, "<=");
    return *mark == '<' ? parse_collection(arena, text, mark, variable, error)
                        : parse_scalar(arena, constants, text, variable, error);
}

char *variable_type_text(const Variable *variable) {
    if (variable->shape == SHAPE_MAP)
        return g_strdup_printf("map<%s, %s>", variable->key->name, variable->value->name);
    if (variable->shape != SHAPE_SCALAR)
        return g_strdup_printf("%s<%s>", shape_name(variable->shape),
                               (variable->key ? variable->key : variable->value)->name);
    GString *text = g_string_new(variable->value->name);
    if (variable->initial)
        type_print_value(g_string_append(text, " = "), variable->value, variable->initial);
    return g_string_free(text, FALSE);
}
