#include "ops/read/header/describe.h"

#include <string.h>

void describe_word(Arena *arena, GPtrArray *list, Place place, const char *text) {
    Snippet *word = arena_alloc(arena, Snippet, 1);
    *word = snippet_at(arena, place, text);
    g_ptr_array_add(list, word);
}

static Snippet code_of(Arena *arena, const CallBinding *binding, Place otherwise) {
    const Place place = binding->function ? binding->function->place : otherwise;
    return binding->code ? snippet_at(arena, place, binding->code) : (Snippet){0};
}

/* What the C must include, as strings: `header`, what it needs, and what `create` needs. */
static GPtrArray *describe_includes(Arena *arena, const Unit *unit, const char *header,
                                    const CallBinding *create) {
    GPtrArray *names = arena_list(arena);
    for (const char *const *name = unit->prerequisites; *name; name++)
        g_ptr_array_add(names, (char *)*name);
    g_ptr_array_add(names, (char *)header);
    if (strstr(create->code, "alloc("))
        g_ptr_array_add(names, "stdlib.h");
    return names;
}

void describe_lifecycle(Arena *arena, Implementation *code, const CallBinding *create,
                        const CallBinding *destroy) {
    code->create = code_of(arena, create, code->place);
    code->destroy = code_of(arena, destroy, code->place);
    code->create_prototype = create->prototype;
    code->destroy_prototype = destroy->prototype;
}

Implementation *describe_implementation(Description *description, const Input *input,
                                        const Unit *unit, const Handle *handle, Place place,
                                        const CallBinding *create, const CallBinding *destroy) {
    Arena *arena = description->arena;
    Implementation *code = description_add_implementation(description, place);
    code->directory = input->directory;
    const GPtrArray *includes = describe_includes(arena, unit, header_file_name(input), create);
    for (guint i = 0; i < includes->len; i++)
        describe_word(arena, code->include, place, g_ptr_array_index(includes, i));
    code->type = snippet_at(arena, place, handle->self);
    describe_lifecycle(arena, code, create, destroy);
    return code;
}

bool describe_call(Description *description, Operation *op, const CallBinding *binding,
                   GError **error) {
    op->call = code_of(description->arena, binding, op->place);
    op->prototype = binding->prototype;
    for (size_t i = 0; i < binding->n_fields; i++) {
        const Field *field = &binding->fields[i];
        if (!operation_add_field(description, op, binding->roles[i], field->name, field->place,
                                 field->type, error))
            return false;
    }
    return true;
}

Operation *describe_operation(Description *description, const CallBinding *binding,
                              const char *name, Place place, GError **error) {
    Operation *op = description_add_operation(description, name, place, error);
    return op && describe_call(description, op, binding, error) ? op : NULL;
}
