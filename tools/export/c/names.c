#include "tools/export/c/names.h"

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
    name = g_strdelimit(arena_printf(names->arena, "%s_%s", names->prefix, key), " ", '_');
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

const char *names_type(const Type *type) {
    return g_str_equal(type->c_name, "ssize_t") ? "ptrdiff_t"
           : type->sort == SORT_POINTER         ? "const void *"
                                                : type->c_name;
}

const char *names_declaration(Arena *arena, const Type *type, const char *name) {
    const char *spelling = names_type(type);
    return arena_printf(arena, "%s%s%s", spelling, g_str_has_suffix(spelling, "*") ? "" : " ",
                        name);
}
