#include "tools/export/c/names.h"

#include "export_templates.h"

#include <string.h>

struct Names {
    Arena *arena;
    const char *prefix;
    GHashTable *given; /* from parts, joined by spaces */
    GHashTable *taken;
};

/* Keywords of C23 and C++23, and what libc and compilers define as macros in lower case. */
static const char reserved[] =
    " alignas alignof and and_eq asm auto bitand bitor bool break case catch char class co_await "
    "co_return co_yield compl complex concept const const_cast consteval constexpr constinit "
    "continue decltype default defined delete do double dynamic_cast else enum errno explicit "
    "export extern false float for friend goto i386 if imaginary inline int linux long mutable "
    "namespace new noexcept noreturn not not_eq nullptr operator or or_eq private protected public "
    "register reinterpret_cast requires restrict return short signed sizeof static static_assert "
    "static_cast stderr stdin stdout struct switch template this thread_local throw true try "
    "typedef typeid typename typeof typeof_unqual union unix unsigned using virtual void volatile "
    "while xor xor_eq ";

static GHashTable *new_table(Arena *arena) {
    return arena_table(arena, g_str_hash, g_str_equal);
}

Names *names_new(Arena *arena, const Description *description, const char *suffix) {
    Names *names = arena_alloc(arena, Names, 1);
    char *prefix = arena_printf(arena, "spex_%s%s", description->name, suffix);
    *names = (Names){arena, g_strdelimit(prefix, "-", '_'), new_table(arena), new_table(arena)};
    return names;
}

const char *names_prefix(const Names *names) {
    return names->prefix;
}

const char *names_of_parts(Names *names, const char *const *parts) {
    char *key = arena_own(names->arena, g_strjoinv(" ", (char **)parts), g_free);
    char *name = g_hash_table_lookup(names->given, key);
    if (name)
        return name;
    name = g_strdelimit(arena_printf(names->arena, "%s_%s", names->prefix, key), " .", '_');
    while (g_hash_table_contains(names->taken, name))
        name = arena_printf(names->arena, "%s_", name);
    g_hash_table_add(names->taken, name);
    g_hash_table_insert(names->given, key, name);
    return name;
}

const char *names_member(Arena *arena, const char *name) {
    /* `class_` becomes `class__`, to make room for `class`. */
    int stem = (int)strlen(name);
    while (stem > 0 && name[stem - 1] == '_')
        stem--;
    const bool unsafe = strstr(reserved, arena_printf(arena, " %.*s ", stem, name)) ||
                        g_regex_match_simple("^_|^[A-Z][A-Z0-9_]*$|_t_*$", name, 0, 0);
    return unsafe ? arena_printf(arena, "%s_", name) : name;
}

const char *names_field(Arena *arena, const Field *field) {
    char *name = arena_strdup(arena, field->name), *dot = strchr(name, '.');
    if (!dot)
        return names_member(arena, name);
    *dot = '\0';
    return arena_printf(arena, "%s.%s", names_member(arena, name), names_member(arena, dot + 1));
}

const char *names_parameter(Arena *arena, const Operation *op, size_t index) {
    const char *name = g_strdelimit(arena_strdup(arena, op->fields[index].name), ".", '_');
    for (size_t i = 0; op->fields[index].record && i < op->n_fields; i++)
        if (i != index &&
            g_str_equal(name, g_strdelimit(arena_strdup(arena, op->fields[i].name), ".", '_')))
            name = arena_printf(arena, "%s_%zu", name, index);
    const bool clashes = g_regex_match_simple("^(self_*$|spex_)", name, 0, 0);
    return clashes ? arena_printf(arena, "%s_", name) : names_member(arena, name);
}

static bool is_bytes(const Type *type) {
    return type && type->sort == SORT_BYTES;
}

const char *names_type_definitions(const Description *description) {
    bool has_bytes = false;
    LIST_FOR_EACH (const Operation, op, description->operations)
        for (size_t i = 0; i < op->n_fields; i++)
            has_bytes |= is_bytes(op->fields[i].type);
    LIST_FOR_EACH (const Variable, variable, description->variables)
        has_bytes |= is_bytes(variable->key) || is_bytes(variable->value);
    return has_bytes ? template_export_bytes_type_h : "";
}

const char *names_type(const Type *type) {
    return g_str_equal(type->c_name, "ssize_t") ? "ptrdiff_t"
           : type->sort == SORT_POINTER         ? "const void *"
                                                : type->c_name;
}

const char *names_record(Arena *arena, const Type *record) {
    GString *out = g_string_new("struct {");
    for (const Field *member = record->fields; member < record->fields + record->n_fields; member++)
        g_string_append_printf(
            out, " %s;", names_declaration(arena, member->type, names_member(arena, member->name)));
    return arena_finish(arena, g_string_append(out, " }"));
}

const char *names_declaration(Arena *arena, const Type *type, const char *name) {
    const char *spelling = type->n_fields ? names_record(arena, type) : names_type(type);
    return arena_printf(arena, "%s%s%s", spelling, g_str_has_suffix(spelling, "*") ? "" : " ",
                        name);
}
