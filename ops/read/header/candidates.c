#include "ops/read/header/candidates.h"

#include "ops/read/header/lifecycle.h"

static bool is_listed(const char *const *names, const char *name) {
    return names && g_strv_contains(names, name);
}

bool function_is_wanted(const LibraryOptions *options, const Declaration *function) {
    return (!options->only || !*options->only || is_listed(options->only, function->name)) &&
           !is_listed(options->skip, function->name);
}

static bool names_parameters(const Declaration *function) {
    return function->n_parameters > 0 && *function->parameters[function->n_parameters - 1].name;
}

GPtrArray *unit_functions(const Input *input, const Unit *unit, bool included) {
    const LibraryOptions *options = &input->options->library;
    const bool is_named = options->type || (options->only && *options->only);
    GPtrArray *functions = arena_list(input->arena);
    g_autoptr(GHashTable) places = g_hash_table_new(g_str_hash, g_str_equal);
    LIST_FOR_EACH (Declaration, declaration, unit->declarations) {
        if (declaration->kind != DECLARES_FUNCTION ||
            !(declaration->in_header || (included && (is_named || !declaration->in_system))))
            continue;
        const guint place = GPOINTER_TO_UINT(g_hash_table_lookup(places, declaration->name));
        if (!place) {
            g_ptr_array_add(functions, declaration);
            g_hash_table_insert(places, (char *)declaration->name,
                                GUINT_TO_POINTER(functions->len));
        } else if (names_parameters(declaration) &&
                   !names_parameters(functions->pdata[place - 1])) {
            functions->pdata[place - 1] = declaration;
        }
    }
    return functions;
}

static bool declares_type(const Unit *unit, const CType *type) {
    for (guint i = 0; type->typedefs->len && i < unit->declarations->len; i++)
        if (unit_declaration(unit, i)->kind == DECLARES_TYPE &&
            g_str_equal(unit_declaration(unit, i)->name, g_ptr_array_index(type->typedefs, 0)))
            return true;
    return false;
}

/* The type of which a parameter of `type` might be the handle, or NULL. */
static const CType *handle_type(const Unit *unit, const CType *type) {
    if (!type->target || type->target->kind == C_FUNCTION)
        return NULL;
    if (type->target->record)
        return type->typedefs->len && !type->target->is_const ? type : type->target;
    if (declares_type(unit, type))
        return type;
    if (type->target->target)
        return handle_type(unit, type->target);
    return declares_type(unit, type->target) ? type->target : NULL;
}

static void add_candidate(GArray *candidates, Handle handle) {
    ARRAY_FOR_EACH (const CandidateType, old, candidates)
        if (handle_same(&old->handle, &handle))
            return;
    g_array_append_val(candidates, ((CandidateType){.handle = handle}));
}

static void add_named(Arena *arena, const Unit *unit, const char *name, GArray *candidates) {
    LIST_FOR_EACH (const Declaration, declaration, unit->declarations)
        if (declaration->kind == DECLARES_TYPE && *declaration->name &&
            (g_str_equal(declaration->name, name) ||
             g_str_equal(declaration->type->spelling, name)))
            add_candidate(candidates, handle_of(arena, declaration->type));
}

/* Some libraries keep a container in a bare `void *`, whose address their writers take first. */
static void add_parameter_types(const Input *input, const Unit *unit, const Declaration *function,
                                GArray *candidates) {
    const CType *first = function->n_parameters ? function->parameters[0].type->target : NULL;
    if (first && c_points_to(first, C_VOID))
        add_candidate(candidates, (Handle){"void *", first->target, "void *", true, 1, true});
    for (size_t i = 0; i < function->n_parameters; i++) {
        const CType *type = handle_type(unit, function->parameters[i].type);
        if (type)
            add_candidate(candidates, handle_of(input->arena, type));
    }
}

/* Among all that a header includes, a type's own functions are those that bear its name, if any do.
 */
static void narrow_family(CandidateType *candidate) {
    g_autoptr(GPtrArray) own = g_ptr_array_new();
    LIST_FOR_EACH (Declaration, function, candidate->family)
        if (name_without_prefix(function, NULL, &candidate->handle, NULL) != function->name)
            g_ptr_array_add(own, function);
    if (own->len > 1) {
        g_ptr_array_set_size(candidate->family, 0);
        g_ptr_array_extend(candidate->family, own, NULL, NULL);
    }
}

/* Any function may take a `void *` first. Those of one container begin alike, up to a last word. */
static void keep_namesakes(const LibraryOptions *options, GPtrArray *family) {
    const Declaration *writer = NULL;
    LIST_FOR_EACH (const Declaration, function, family)
        if (!writer && function_is_wanted(options, function) &&
            c_points_to(function->parameters[0].type->target, C_VOID) &&
            name_purpose(function->name) == PURPOSE_INSERT)
            writer = function;
    const size_t length = writer ? name_last_word(writer->name) : 0;
    for (guint i = family->len; writer && i-- > 0;)
        if (strncmp(((const Declaration *)family->pdata[i])->name, writer->name, length) != 0)
            g_ptr_array_remove_index(family, i);
}

/* A type that has a function to make it, and one to insert into it, beats an iterator or a struct
 * of options that has more functions. */
static void rate(const Input *input, const GPtrArray *functions, CandidateType *candidate) {
    enum { FOR_CREATOR = 8, FOR_INSERTER = 3 };
    const Handle *handle = &candidate->handle;
    candidate->family = arena_list(input->arena);
    LIST_FOR_EACH (Declaration, function, functions)
        if (handle_in(handle, function, false))
            g_ptr_array_add(candidate->family, function);
    if (handle->is_positional)
        keep_namesakes(&input->options->library, candidate->family);
    else if (input->options->library.type)
        narrow_family(candidate);
    bool is_made = handle->is_positional, is_filled = false;
    LIST_FOR_EACH (const Declaration, function, candidate->family) {
        const char *name = name_without_prefix(function, NULL, handle, NULL);
        const size_t self = handle_parameter(handle, function);
        const bool is_subject =
            self < function->n_parameters && function_is_wanted(&input->options->library, function);
        is_made |= surely_creates(handle, function, name) ||
                   (self < function->n_parameters &&
                    handle_use(handle, function->parameters[self].type) == USE_ADDRESS);
        is_filled |= is_subject && self == 0 && name_purpose(name) == PURPOSE_INSERT;
        candidate->merit += is_subject ? 1U + (self == 0) : 0;
    }
    candidate->merit *= (size_t)(is_made ? FOR_CREATOR : 1) * (is_filled ? FOR_INSERTER : 1);
}

static int by_merit(const void *one, const void *other) {
    const size_t x = ((const CandidateType *)one)->merit, y = ((const CandidateType *)other)->merit;
    return (x < y) - (x > y);
}

GArray *candidate_types(const Input *input, const Unit *unit, const GPtrArray *functions) {
    const LibraryOptions *options = &input->options->library;
    GArray *candidates = arena_array(input->arena, sizeof(CandidateType));
    if (options->type)
        add_named(input->arena, unit, options->type, candidates);
    else
        LIST_FOR_EACH (const Declaration, function, functions)
            if (function_is_wanted(options, function))
                add_parameter_types(input, unit, function, candidates);
    ARRAY_FOR_EACH (CandidateType, candidate, candidates)
        rate(input, functions, candidate);
    g_array_sort(candidates, by_merit);
    return candidates;
}
