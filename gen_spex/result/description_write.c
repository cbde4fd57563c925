#include "gen_spex/result/description_json.h"

#include <string.h>

static json_t *taken_text(char *text) {
    json_t *json = text_to_json(text);
    g_free(text);
    return json;
}

static json_t *named(const char *name, const char *key, json_t *value) {
    return json_pack("{so so}", "name", text_to_json(name), key, value);
}

static json_t *type_to_json(const Type *type) {
    if (type->n_fields) {
        json_t *members = json_array();
        for (size_t i = 0; i < type->n_fields; i++)
            json_array_append_new(
                members, named(type->fields[i].name, "type", type_to_json(type->fields[i].type)));
        return json_pack("{so}", "record", members);
    }
    if (type->n_members == 0)
        return text_to_json(type->name);
    json_t *members = json_array();
    for (size_t i = 0; i < type->n_members; i++)
        json_array_append_new(
            members, named(type->members[i].name, "value", number_to_json(type->members[i].value)));
    return json_pack("{so ss so}", "enum", text_to_json(type->name), "base", type->c_name,
                     "members", members);
}

static json_t *fields_to_json(const Operation *op, size_t from, size_t to) {
    json_t *list = json_array();
    g_autoptr(Arena) arena = arena_new();
    for (size_t i = from; i < to;) {
        const Field field = operation_declared_field(arena, op, i);
        json_array_append_new(list, named(field.name, "type", type_to_json(field.type)));
        i += type_width(field.type);
    }
    return list;
}

static json_t *prototype_to_json(const Prototype *prototype) {
    if (!prototype->name)
        return NULL;
    json_t *parameters = json_array();
    for (guint i = 0; i < prototype->parameter_types->len; i++)
        json_array_append_new(parameters,
                              json_pack("{so so}", "type",
                                        text_to_json(prototype->parameter_types->pdata[i]), "value",
                                        text_to_json(prototype->parameter_values->pdata[i])));
    return json_pack("{so so so sb}", "name", text_to_json(prototype->name), "returns",
                     text_to_json(prototype->returns), "parameters", parameters, "external",
                     prototype->external);
}

static json_t *operation_to_json(const Operation *op, unsigned parts) {
    json_t *json = named(op->name, "args", fields_to_json(op, 0, op->n_args));
    if (op->returns)
        object_put(json, "returns", type_to_json(op->fields[op->n_args].type));
    object_put(json, "outputs", fields_to_json(op, op->n_args + op->returns, op->n_fields));
    if (op->requirement && (parts & PART_MODEL || !expr_contains(op->requirement, EXPR_STATE)))
        object_put(json, "requires", taken_text(expr_text(op->requirement)));
    if (op->model && parts & PART_MODEL)
        object_put(json, "model", taken_text(stmt_text(op->model)));
    if (parts & PART_C) {
        object_put(json, "call", text_to_json(op->call.text));
        object_put(json, "role", text_to_json(op->role));
        object_put(json, "guard", text_to_json(op->guard.text));
        object_put(json, "prototype", prototype_to_json(&op->prototype));
    }
    return json;
}

static json_t *constants_to_json(const Description *description) {
    json_t *list = json_array();
    LIST_FOR_EACH (const Constant, constant, description->constants) {
        json_t *json = named(constant->name, "value",
                             constant->sort == SORT_BOOL ? json_boolean(constant->value)
                                                         : number_to_json(constant->value));
        object_put(json, "from_header", constant->from_header ? json_true() : NULL);
        json_array_append_new(list, json);
    }
    return list;
}

static json_t *state_to_json(const Description *description) {
    json_t *list = json_array();
    LIST_FOR_EACH (const Variable, variable, description->variables)
        json_array_append_new(
            list, named(variable->name, "type", taken_text(variable_type_text(variable))));
    return list;
}

/* A header that is named by its absolute path is stored without this machine's folders. */
static json_t *include_to_json(const Implementation *implementation, const char *header) {
    if (!g_path_is_absolute(header))
        return text_to_json(header);
    g_autofree char *folder = g_strconcat(implementation->directory, "/", NULL);
    return g_str_has_prefix(header, folder) ? text_to_json(header + strlen(folder))
                                            : taken_text(g_path_get_basename(header));
}

static json_t *implementation_to_json(const Implementation *implementation) {
    json_t *json = json_object(), *includes = json_array();
    LIST_FOR_EACH (const Snippet, header, implementation->include)
        json_array_append_new(includes, include_to_json(implementation, header->text));
    object_put(json, "include", includes);
    object_put(json, "prelude", text_to_json(implementation->prelude.text));
    object_put(json, "type", text_to_json(implementation->type.text));
    object_put(json, "create", text_to_json(implementation->create.text));
    object_put(json, "destroy", text_to_json(implementation->destroy.text));
    object_put(json, "equal", text_to_json(implementation->equal.text));
    object_put(json, "create_prototype", prototype_to_json(&implementation->create_prototype));
    object_put(json, "destroy_prototype", prototype_to_json(&implementation->destroy_prototype));
    return json;
}

static json_t *interface_to_json(const Description *description) {
    json_t *list = json_array();
    LIST_FOR_EACH (const EntryPoint, entry, description->entry_points)
        json_array_append_new(list, json_pack("{so so}", "acts_as", text_to_json(entry->acts_as),
                                              "call", text_to_json(entry->call.text)));
    return list;
}

static void put_caveats(json_t *json, const Description *description) {
    json_t *left_out = json_array(), *layout = json_array();
    LIST_FOR_EACH (const LeftOut, item, description->left_out)
        json_array_append_new(left_out,
                              json_pack("{so so}", "function", text_to_json(item->function),
                                        "reason", text_to_json(item->reason)));
    LIST_FOR_EACH (const Operation, op, description->layout)
        json_array_append_new(layout, operation_to_json(op, PART_C));
    object_put(json, "assumptions", texts_to_json(description->assumptions));
    object_put(json, "left_out", left_out);
    object_put(json, "layout", layout);
}

json_t *description_to_json(const Description *description, unsigned parts) {
    json_t *json = json_object(), *operations = json_array();
    object_put(json, "constants", constants_to_json(description));
    if (description->relational) {
        object_put(json, "servois", text_to_json(description->source->text));
    } else if (parts & PART_MODEL) {
        object_put(json, "state", state_to_json(description));
        if (description->invariant)
            object_put(json, "invariant", taken_text(expr_text(description->invariant)));
    }
    if (description->implementation && parts & PART_C)
        object_put(json, "implementation", implementation_to_json(description->implementation));
    for (guint i = 0; i < description->operations->len; i++)
        json_array_append_new(operations, operation_to_json(description_op(description, i), parts));
    json_object_set_new(json, "operations", operations);
    if (parts & PART_C)
        object_put(json, "interface", interface_to_json(description));
    if (parts & PART_CAVEATS)
        put_caveats(json, description);
    return json;
}
