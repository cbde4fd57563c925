#include "gen_spex/synthesis/names.h"

#include "ops/lang/parse.h"
#include "ops/toolchain/c_file.h"
#include "ops/toolchain/c_snippet.h"

#include <string.h>

const Constant *names_find_constant(const Description *description, const char *name) {
    LIST_FOR_EACH (const Constant, constant, description->constants)
        if (g_str_equal(constant->name, name))
            return constant;
    return NULL;
}

static bool mentions(const Snippet *snippet, const char *name) {
    return snippet->text && c_snippet_mentions(snippet->text, name);
}

static bool is_in_operations(const GPtrArray *operations, const char *name) {
    LIST_FOR_EACH (const Operation, op, operations) {
        for (size_t i = 0; i < op->n_fields; i++)
            if (g_str_has_prefix(op->fields[i].name, name) &&
                strcspn(op->fields[i].name, ".") == strlen(name))
                return true;
        if (mentions(&op->call, name) || mentions(&op->guard, name))
            return true;
    }
    return false;
}

static bool is_used(const Description *description, const char *name) {
    const Implementation *code = description->implementation;
    return names_find_constant(description, name) ||
           is_in_operations(description->operations, name) ||
           is_in_operations(description->layout, name) || mentions(&code->prelude, name) ||
           mentions(&code->type, name) || mentions(&code->create, name) ||
           mentions(&code->destroy, name) || mentions(&code->equal, name);
}

const char *names_unused(Arena *arena, const Description *description, const char *wanted) {
    const char *name = wanted;
    for (unsigned tries = 1; is_used(description, name); tries++)
        name = tries == 1 ? arena_printf(arena, "the_%s", wanted)
                          : arena_printf(arena, "%s%u", wanted, tries);
    return name;
}

static bool is_enumerator(const Description *description, const char *name) {
    LIST_FOR_EACH (const Operation, op, description->operations)
        for (size_t i = 0; i < op->n_fields; i++)
            for (size_t j = 0; j < op->fields[i].type->n_members; j++)
                if (g_str_equal(op->fields[i].type->members[j].name, name))
                    return true;
    return false;
}

static void add_macros(Arena *arena, const Description *description, Number number,
                       GPtrArray *names) {
    const Implementation *code = description->implementation;
    const char *pattern = arena_printf(
        arena, "(?m)^\\s*#\\s*define\\s+([A-Za-z]\\w*)[ \\t]+\\(?%s[uUlL]*\\)?[ \\t]*(?:$|/[/*])",
        number_text(number).digits);
    const GPtrArray *headers = included_files(arena, code->directory, code->include);
    LIST_FOR_EACH (const char, header, headers) {
        const GPtrArray *macros = text_matches(arena, pattern, c_file_text(arena, header));
        LIST_FOR_EACH (char, macro, macros)
            if (parse_is_name(macro) && !names_find_constant(description, macro))
                g_ptr_array_add(names, macro);
    }
}

const char *names_of_number(Arena *arena, const Description *description, Number number) {
    GPtrArray *names = arena_list(arena);
    LIST_FOR_EACH (const Constant, constant, description->constants)
        if (constant->sort == SORT_INT && constant->value == number &&
            !is_enumerator(description, constant->name))
            g_ptr_array_add(names, (char *)constant->name);
    if (names->len == 0)
        add_macros(arena, description, number, names);
    return names->len == 1 ? names->pdata[0] : NULL;
}
