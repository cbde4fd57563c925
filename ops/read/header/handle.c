#include "ops/read/header/handle.h"

static bool points(const CType *type) {
    return type->kind == C_POINTER || type->kind == C_ARRAY;
}

Handle handle_of(Arena *arena, const CType *type) {
    const char *name = type->typedefs->len ? g_ptr_array_index(type->typedefs, 0) : type->record;
    if (type->kind == C_POINTER)
        return (Handle){name, type->target, name, true, 1};
    /* An array's element may have no name of its own. */
    if (type->kind == C_ARRAY)
        return (Handle){name, type->target, arena_printf(arena, "__typeof__(&(*(%s *)0)[0])", name),
                        true, MAX(type->length, 1)};
    return (Handle){name, type, arena_printf(arena, "%s *", name), false, 1};
}

bool handle_same(const Handle *one, const Handle *other) {
    return g_str_equal(one->name, other->name) ||
           (one->object->record && g_strcmp0(one->object->record, other->object->record) == 0);
}

/* A record is known under any name. Anything else, such as `typedef void *table`, is known by its
 * name alone, or every `void *` would be a table. */
static HandleUse find_use(const Handle *handle, const CType *type, bool by_name) {
    for (int depth = 0; depth <= 2; depth++, type = type->target) {
        const bool is_record = type->record && g_strcmp0(type->record, handle->object->record) == 0;
        const bool is_named =
            g_ptr_array_find_with_equal_func(type->typedefs, handle->name, g_str_equal, NULL);
        const int use = USE_VALUE + depth + (is_named && handle->is_pointer);
        if (is_named || (is_record && !by_name))
            return use <= USE_ADDRESS ? (HandleUse)use : USE_NONE;
        if (!points(type))
            break;
    }
    return USE_NONE;
}

HandleUse handle_use(const Handle *handle, const CType *type) {
    return find_use(handle, type, false);
}

/* In `add(counter *c, counter amount)` the pointer is the object, wherever it stands. */
size_t handle_parameter(const Handle *handle, const Declaration *function) {
    size_t by_value = function->n_parameters;
    for (size_t i = 0; i < function->n_parameters; i++) {
        const HandleUse use = handle_use(handle, function->parameters[i].type);
        if (use > USE_VALUE)
            return i;
        if (use == USE_VALUE)
            by_value = MIN(by_value, i);
    }
    return by_value;
}

bool handle_in(const Handle *handle, const Declaration *function, bool by_name) {
    for (size_t i = 0; i < function->n_parameters; i++)
        if (find_use(handle, function->parameters[i].type, by_name) != USE_NONE)
            return true;
    return find_use(handle, function->type, by_name) != USE_NONE;
}
