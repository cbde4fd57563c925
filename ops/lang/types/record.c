/* Records: a few named scalars that are passed together. */
#include "ops/lang/type.h"

const Type *type_record(Arena *arena, const Field *fields, size_t n_fields) {
    Field *copies = arena_alloc(arena, Field, n_fields);
    g_autoptr(GString) name = g_string_new("{");
    g_autoptr(GString) c_name = g_string_new("struct {");
    for (size_t i = 0; i < n_fields; i++) {
        copies[i] = fields[i];
        copies[i].name = arena_strdup(arena, fields[i].name);
        g_string_append_printf(name, "%s%s: %s", i ? ", " : "", fields[i].name,
                               fields[i].type->name);
        g_string_append_printf(c_name, " %s %s;", fields[i].type->c_name, fields[i].name);
    }
    Type *type = arena_alloc(arena, Type, 1);
    *type = (Type){.name = arena_printf(arena, "%s}", name->str),
                   .c_name = arena_printf(arena, "%s }", c_name->str),
                   .fields = copies,
                   .n_fields = n_fields};
    return type;
}
