#include "gen_spex/result/description_json.h"

#include "ops/read/read.h"

/* The range of constants: every value of every C type, and far more. */
static const Number constant_max = (Number)1 << 126;

static const char *kept_text(Item item) {
    return arena_strdup(item.document->arena, item_text(item));
}

static const Type *read_named_type(Item item) {
    const Snippet text = item_snippet(item_require(item));
    return item_failed(item) ? NULL : type_parse(item.document->arena, &text, item_error(item));
}

static const Type *read_scalar_type(Item item) {
    if (!json_is_object(item.value))
        return read_named_type(item);
    const Type *base = read_named_type(item_get(item, "base"));
    const Item list = item_get(item, "members");
    const size_t count = item_length(list);
    if (!base || base->sort != SORT_INT || count == 0) {
        fail_at(item_error(item), item.place, "an enum needs an integer `base` and `members`");
        return NULL;
    }
    Enumerator *members = arena_alloc(item.document->arena, Enumerator, count);
    for (size_t i = 0; i < count; i++) {
        members[i].name = kept_text(item_get(item_at(list, i), "name"));
        members[i].value = item_number(item_get(item_at(list, i), "value"), base->min, base->max);
    }
    return type_enum(item.document->arena, kept_text(item_get(item, "enum")), base, members, count);
}

static const Type *read_type(Item item) {
    if (!json_object_get(item.value, "record"))
        return read_scalar_type(item);
    const Item list = item_get(item, "record");
    const size_t count = item_length(list);
    Field *members = arena_alloc(item.document->arena, Field, count);
    for (size_t i = 0; i < count; i++)
        members[i] = (Field){kept_text(item_get(item_at(list, i), "name")), list.place,
                             read_scalar_type(item_get(item_at(list, i), "type")), NULL};
    if (count == 0 && !item_failed(item))
        fail_at(item_error(item), item.place, "a record needs at least one member");
    return item_failed(item) ? NULL : type_record(item.document->arena, members, count);
}

static void read_field(Description *description, Operation *op, FieldRole role, const char *name,
                       Item type_item) {
    const Type *type = read_type(type_item);
    if (!item_failed(type_item))
        operation_add_field(description, op, role, name, type_item.place, type,
                            item_error(type_item));
}

static void read_fields(Description *description, Operation *op, FieldRole role, Item list) {
    for (size_t i = 0; i < item_length(list); i++) {
        const char *name = item_text(item_get(item_at(list, i), "name"));
        read_field(description, op, role, name, item_get(item_at(list, i), "type"));
    }
}

static void read_prototype(Prototype *prototype, Item item) {
    if (!item.value)
        return;
    prototype->name = kept_text(item_get(item, "name"));
    prototype->returns = kept_text(item_get(item, "returns"));
    prototype->external = item_flag(item_get(item, "external"));
    prototype->parameter_types = arena_list(item.document->arena);
    prototype->parameter_values = arena_list(item.document->arena);
    const Item list = item_get(item, "parameters");
    for (size_t i = 0; i < item_length(list); i++) {
        const Item parameter = item_at(list, i);
        g_ptr_array_add(prototype->parameter_types, (char *)kept_text(item_get(parameter, "type")));
        g_ptr_array_add(prototype->parameter_values,
                        (char *)kept_text(item_get(parameter, "value")));
    }
}

typedef Operation *OperationAdder(Description *description, const char *name, Place place,
                                  GError **error);

static void read_signature(Description *description, Item item, OperationAdder *add) {
    const Item name = item_get(item, "name");
    const char *text = item_text(name);
    Operation *op = add(description, text, name.place, item_error(item));
    if (!op)
        return;
    read_fields(description, op, FIELD_ARGUMENT, item_get(item, "args"));
    if (item_get(item, "returns").value)
        read_field(description, op, FIELD_RETURN, "ret", item_get(item, "returns"));
    read_fields(description, op, FIELD_OUTPUT, item_get(item, "outputs"));
    op->requires_text = item_snippet(item_get(item, "requires"));
    op->model_text = item_snippet(item_get(item, "model"));
    op->call = item_snippet(item_get(item, "call"));
    op->role = item_get(item, "role").value ? kept_text(item_get(item, "role")) : NULL;
    op->guard = item_snippet(item_get(item, "guard"));
    read_prototype(&op->prototype, item_get(item, "prototype"));
}

static void read_operation(Description *description, Item item) {
    read_signature(description, item, description_add_operation);
}

static void read_layout(Description *description, Item item) {
    read_signature(description, item, description_add_layout);
}

static void read_entry_point(Description *description, Item item) {
    EntryPoint *entry = arena_alloc(description->arena, EntryPoint, 1);
    entry->acts_as = kept_text(item_get(item, "acts_as"));
    entry->call = item_snippet(item_require(item_get(item, "call")));
    g_ptr_array_add(description->entry_points, entry);
}

static void read_assumption(Description *description, Item item) {
    g_ptr_array_add(description->assumptions, (char *)kept_text(item));
}

static void read_left_out(Description *description, Item item) {
    LeftOut *left_out = arena_alloc(description->arena, LeftOut, 1);
    left_out->function = kept_text(item_get(item, "function"));
    left_out->reason = kept_text(item_get(item, "reason"));
    g_ptr_array_add(description->left_out, left_out);
}

static void read_constant(Description *description, Item item) {
    const char *name = item_text(item_get(item, "name"));
    const Item value = item_get(item, "value");
    const Sort sort = json_is_boolean(value.value) ? SORT_BOOL : SORT_INT;
    const Number number =
        sort == SORT_BOOL ? item_flag(value) : item_number(value, -constant_max, constant_max);
    Constant *constant =
        description_add_constant(description, name, item.place, sort, number, item_error(item));
    if (constant)
        constant->from_header = item_flag(item_get(item, "from_header"));
}

static void read_variable(Description *description, Item item) {
    const char *name = item_text(item_get(item, "name"));
    const Snippet type = item_snippet(item_require(item_get(item, "type")));
    if (!item_failed(item))
        description_add_variable(description, name, item.place, &type, item_error(item));
}

static void read_implementation(Description *description, Item item) {
    Implementation *implementation = description_add_implementation(description, item.place);
    const Item list = item_get(item, "include");
    for (size_t i = 0; i < item_length(list); i++) {
        Snippet *header = arena_alloc(item.document->arena, Snippet, 1);
        *header = item_snippet(item_at(list, i));
        g_ptr_array_add(implementation->include, header);
    }
    implementation->prelude = item_snippet(item_get(item, "prelude"));
    implementation->type = item_snippet(item_require(item_get(item, "type")));
    implementation->create = item_snippet(item_require(item_get(item, "create")));
    implementation->destroy = item_snippet(item_get(item, "destroy"));
    implementation->equal = item_snippet(item_get(item, "equal"));
    read_prototype(&implementation->create_prototype, item_get(item, "create_prototype"));
    read_prototype(&implementation->destroy_prototype, item_get(item, "destroy_prototype"));
}

static void read_each(Description *description, Item list, void (*read)(Description *, Item)) {
    for (size_t i = 0; i < item_length(list) && !item_failed(list); i++)
        read(description, item_at(list, i));
}

static Description *read_parts(Item item) {
    Description *description = description_new();
    description->source = item.place.source;
    description->place = item.place;
    read_each(description, item_get(item, "constants"), read_constant);
    read_each(description, item_get(item, "state"), read_variable);
    description->invariant_text = item_snippet(item_get(item, "invariant"));
    if (item_get(item, "implementation").value)
        read_implementation(description, item_get(item, "implementation"));
    read_each(description, item_require(item_get(item, "operations")), read_operation);
    read_each(description, item_get(item, "interface"), read_entry_point);
    read_each(description, item_get(item, "layout"), read_layout);
    read_each(description, item_get(item, "assumptions"), read_assumption);
    read_each(description, item_get(item, "left_out"), read_left_out);
    return description;
}

static Description *read_servois(Item item) {
    const char *text = item_text(item);
    const char *path = arena_printf(item.document->arena, "the Servois file inside %s",
                                    item.place.source ? item.place.source->path : "a result");
    return read_yaml_text(path, text, item_error(item));
}

const Description *description_from_json(Item name, Item item) {
    const Item servois = item_get(item, "servois");
    Description *description = servois.value ? read_servois(servois) : read_parts(item);
    if (!arena_own(item.document->arena, description, (GDestroyNotify)description_free))
        return NULL;
    description->name = kept_text(name);
    if (!g_regex_match_simple("^[A-Za-z_][A-Za-z0-9_-]*\\z", description->name, 0, 0))
        fail_at(item_error(name), name.place,
                "a name is a letter, then letters, digits, `_` or `-`");
    if (!servois.value && !item_failed(item))
        description_check(description, item_error(item));
    return item_failed(item) ? NULL : description;
}
