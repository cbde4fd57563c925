#include "ops/lang/type.h"

#include "ops/lang/types/bytes.h"
#include "ops/lang/types/type_class.h"

#include <limits.h>
#include <stdint.h>
#include <string.h>

#define INTEGER(name, min, max)                                                                    \
    { name, name, SORT_INT, min, max, NULL, 0, NULL, 0 }

static const Type types[] = {
    {"bool", "bool", SORT_BOOL, 0, 1, NULL, 0, NULL, 0},
    {"string", "const char *", SORT_STRING, 1, IDENTITY_MAX, NULL, 0, NULL, 0},
    {"pointer", "void *", SORT_POINTER, 0, IDENTITY_MAX, NULL, 0, NULL, 0},
    {"bytes", "spex_bytes", SORT_BYTES, 0, BYTES_VALUE_MAX, NULL, 0, NULL, 0},
    {"real", "double", SORT_REAL, 0, 0, NULL, 0, NULL, 0},
    INTEGER("int", INT_MIN, INT_MAX),
    INTEGER("unsigned", 0, UINT_MAX),
    INTEGER("char", CHAR_MIN, CHAR_MAX),
    INTEGER("signed char", SCHAR_MIN, SCHAR_MAX),
    INTEGER("unsigned char", 0, UCHAR_MAX),
    INTEGER("short", SHRT_MIN, SHRT_MAX),
    INTEGER("unsigned short", 0, USHRT_MAX),
    INTEGER("long", LONG_MIN, LONG_MAX),
    INTEGER("unsigned long", 0, ULONG_MAX),
    INTEGER("long long", LLONG_MIN, LLONG_MAX),
    INTEGER("unsigned long long", 0, ULLONG_MAX),
    INTEGER("int8_t", INT8_MIN, INT8_MAX),
    INTEGER("int16_t", INT16_MIN, INT16_MAX),
    INTEGER("int32_t", INT32_MIN, INT32_MAX),
    INTEGER("int64_t", INT64_MIN, INT64_MAX),
    INTEGER("uint8_t", 0, UINT8_MAX),
    INTEGER("uint16_t", 0, UINT16_MAX),
    INTEGER("uint32_t", 0, UINT32_MAX),
    INTEGER("uint64_t", 0, UINT64_MAX),
    INTEGER("size_t", 0, SIZE_MAX),
    INTEGER("ssize_t", -SSIZE_MAX - 1, SSIZE_MAX),
    INTEGER("ptrdiff_t", PTRDIFF_MIN, PTRDIFF_MAX),
    INTEGER("intptr_t", INTPTR_MIN, INTPTR_MAX),
    INTEGER("uintptr_t", 0, UINTPTR_MAX),
    INTEGER("intmax_t", INTMAX_MIN, INTMAX_MAX),
    INTEGER("uintmax_t", 0, UINTMAX_MAX),
};

/* The table's spelling of a type made of C's keywords in any order, or NULL. */
static char *keyword_spelling(const char *name) {
    enum { SIGNED, UNSIGNED, CHAR, SHORT, LONG, INT, KEYWORDS };
    static const char *const keywords[] = {"signed", "unsigned", "char", "short", "long", "int"};
    unsigned seen[KEYWORDS] = {0}, total = 0;
    g_auto(GStrv) words = g_strsplit_set(name, " \t\n", -1);
    for (char **word = words; *word; word++) {
        size_t k = 0;
        while (k < KEYWORDS && strcmp(*word, keywords[k]) != 0)
            k++;
        if (k == KEYWORDS && **word)
            return NULL;
        if (k < KEYWORDS)
            seen[k]++, total++;
    }
    if (!total || seen[SIGNED] + seen[UNSIGNED] > 1 || seen[CHAR] + seen[INT] > 1 ||
        seen[LONG] > 2 || seen[CHAR] + seen[SHORT] + (seen[LONG] > 0) > 1)
        return NULL;
    static const char *const longs[] = {"", "long", "long long"};
    const char *size = seen[CHAR] ? "char" : seen[SHORT] ? "short" : longs[seen[LONG]];
    const char *sign = seen[UNSIGNED] ? "unsigned" : seen[SIGNED] && seen[CHAR] ? "signed" : "";
    return *sign || *size ? g_strconcat(sign, *sign && *size ? " " : "", size, NULL)
                          : g_strdup("int");
}

const Type *type_named(const char *name, bool in_concept) {
    g_autofree char *spelling = keyword_spelling(name);
    name = spelling ? spelling : strcmp(name, "_Bool") == 0 ? "bool" : name;
    for (size_t i = 0; i < G_N_ELEMENTS(types); i++)
        if (strcmp(name, types[i].name) == 0 && (in_concept || types[i].sort != SORT_REAL))
            return &types[i];
    return NULL;
}

static const char *type_advice(Arena *arena, const char *name) {
    if (strchr(name, '<'))
        return "; only a state variable can be a collection";
    if (strchr(name, '*'))
        return "; write `string` for a const char *, and `pointer` for any other pointer";
    GPtrArray *known = arena_list(arena);
    for (size_t i = 0; i < G_N_ELEMENTS(types); i++)
        if (types[i].sort != SORT_REAL)
            g_ptr_array_add(known, (char *)types[i].name);
    const char *guess = suggest_name(arena, name, known);
    return *guess ? guess
                  : "; write bool, string, bytes, pointer, or a C integer type such as uint32_t";
}

const Type *type_parse(Arena *arena, const Snippet *snippet, GError **error) {
    const char *name = g_strstrip(arena_strdup(arena, snippet->text));
    const Type *type = type_named(name, false);
    if (!type)
        fail_at(error, snippet_place(snippet, strspn(snippet->text, " \t\n")),
                "unknown type `%s`%s", name, type_advice(arena, name));
    return type;
}

const TypeClass *type_class(const Type *type) {
    switch (type->sort) {
    case SORT_BOOL:
        return &bool_class;
    case SORT_INT:
        return type->n_members ? &enum_class : &integer_class;
    case SORT_STRING:
        return &string_class;
    case SORT_POINTER:
        return &pointer_class;
    case SORT_BYTES:
        return &bytes_class;
    case SORT_REAL: /* These two never reach a harness. */
    case SORT_FOREIGN:
        return &integer_class;
    case SORT_VOID:
    case SORT_NULL:
        break;
    }
    g_assert_not_reached();
}

bool type_admits(const Type *type, Value value) {
    return type->min <= value && value <= type->max &&
           (!type_class(type)->admits || type_class(type)->admits(type, value));
}

bool type_holds(const Type *type, Value value) {
    return value == 0 || (type->min <= value && value <= type->max);
}

Value type_draw(const Type *type, Number number) {
    return type_class(type)->draw(type, number);
}

Value type_mutate(const Type *type, Value value, Number step) {
    return type_class(type)->mutate(type, value, step);
}

void type_print_value(GString *out, const Type *type, Value value) {
    type_class(type)->print(out, type, value);
}

const char *sort_name(Sort sort) {
    static const char *const names[] = {
        [SORT_VOID] = "nothing",         [SORT_BOOL] = "a bool",
        [SORT_INT] = "an integer",       [SORT_STRING] = "a string",
        [SORT_POINTER] = "a pointer",    [SORT_NULL] = "null",
        [SORT_REAL] = "a real",          [SORT_FOREIGN] = "an SMT-LIB value",
        [SORT_BYTES] = "a run of bytes",
    };
    return names[sort];
}
