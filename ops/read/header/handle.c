#include "ops/read/header/handle.h"

static bool points(const CType *type) {
    return type->kind == C_POINTER || type->kind == C_ARRAY;
}

Handle handle_of(Arena *arena, const CType *type) {
    const char *name = type->typedefs->len ? g_ptr_array_index(type->typedefs, 0) : type->record;
    if (type->kind == C_POINTER)
        return (Handle){name, type->target, name, true, 1, false};
    /* An array's element may have no name of its own. */
    if (type->kind == C_ARRAY)
        return (Handle){
            name, type->target,         arena_printf(arena, "__typeof__(&(*(%s *)0)[0])", name),
            true, MAX(type->length, 1), false};
    return (Handle){name, type, arena_printf(arena, "%s *", name), false, 1, false};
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
    if (handle->is_positional)
        return c_points_to(type, C_VOID)                           ? USE_SELF
               : type->target && c_points_to(type->target, C_VOID) ? USE_ADDRESS
                                                                   : USE_NONE;
    return find_use(handle, type, false);
}

/* In `add(counter *c, counter amount)` the pointer is the object, wherever it stands. */
size_t handle_parameter(const Handle *handle, const Declaration *function) {
    size_t by_value = function->n_parameters;
    for (size_t i = 0; i < function->n_parameters && !(i && handle->is_positional); i++) {
        const HandleUse use = handle_use(handle, function->parameters[i].type);
        if (use > USE_VALUE)
            return i;
        if (use == USE_VALUE)
            by_value = MIN(by_value, i);
    }
    return by_value;
}

bool handle_in(const Handle *handle, const Declaration *function, bool by_name) {
    if (handle->is_positional)
        return handle_parameter(handle, function) < function->n_parameters;
    for (size_t i = 0; i < function->n_parameters; i++)
        if (find_use(handle, function->parameters[i].type, by_name) != USE_NONE)
            return true;
    return find_use(handle, function->type, by_name) != USE_NONE;
}

bool handle_is_other(const Handle *handle, const CType *type) {
    return !handle->is_positional && type->kind != C_SCALAR && handle_use(handle, type) != USE_NONE;
}

const char *handle_passed(const Handle *handle, const CType *type) {
    static const char *const passed[] = {
        [USE_VALUE] = "*self", [USE_SELF] = "self", [USE_ADDRESS] = "&self"};
    return passed[handle_use(handle, type)];
}
