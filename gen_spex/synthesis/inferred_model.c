#include "gen_spex/synthesis/inferred_model.h"

#include <string.h>

static const json_t *model_of(const json_t *model, const Operation *op) {
    return json_object_get(json_object_get(model, "operations"), op->name);
}

bool inferred_model_covers(const json_t *model, const Operation *op) {
    return model_of(model, op) != NULL;
}

bool inferred_model_covers_all(const json_t *model) {
    return json_object_size(json_object_get(model, "unfit")) == 0;
}

static Snippet snippet_of(const Description *description, const json_t *text) {
    return text ? snippet_at(description->arena, description->place, json_string_value(text))
                : (Snippet){0};
}

static bool add_constants(Description *description, const json_t *model, GError **error) {
    const char *name;
    json_t *value;
    json_object_foreach(json_object_get(model, "constants"), name, value) {
        Number number = 0;
        number_parse(json_string_value(value), &number);
        if (!description_add_constant(description, name, description->place, SORT_INT, number,
                                      error))
            return false;
    }
    return true;
}

static bool add_state(Description *description, const json_t *model, GError **error) {
    const char *name;
    json_t *value;
    json_object_foreach(json_object_get(model, "state"), name, value) {
        const Snippet type = snippet_of(description, value);
        if (!description_add_variable(description, name, description->place, &type, error))
            return false;
    }
    description->invariant_text = snippet_of(description, json_object_get(model, "invariant"));
    return true;
}

static Operation *add_copy(Description *description, GPtrArray *list, const Operation *op) {
    Operation *copy = arena_own(description->arena, g_memdup2(op, sizeof *op), g_free);
    copy->index = description->operations->len + description->layout->len;
    g_ptr_array_add(list, copy);
    return copy;
}

static void add_operation(Description *description, const json_t *model, const Operation *op,
                          UnfitUse use) {
    const json_t *texts = model_of(model, op);
    Arena *arena = description->arena;
    if (!texts && use == UNFIT_LEFT_OUT) {
        LeftOut *left_out = arena_alloc(arena, LeftOut, 1);
        *left_out = (LeftOut){op->prototype.name ? op->prototype.name : op->name,
                              arena_strdup(arena, json_string_value(json_object_get(
                                                      json_object_get(model, "unfit"), op->name)))};
        g_ptr_array_add(description->left_out, left_out);
        return;
    }
    Operation *copy = add_copy(description, description->operations, op);
    if (use == UNFIT_KEPT)
        return;
    *copy = (Operation){.name = op->name,
                        .place = op->place,
                        .index = copy->index,
                        .call = op->call,
                        .guard = op->guard,
                        .prototype = op->prototype};
    if (texts) {
        memcpy(copy->fields, op->fields, sizeof op->fields);
        copy->n_args = op->n_args;
        copy->n_fields = op->n_fields;
        copy->returns = op->returns;
    }
    copy->requires_text = texts ? snippet_of(description, json_object_get(texts, "requires"))
                                : snippet_at(arena, op->place, "false");
    copy->model_text = texts ? snippet_of(description, json_object_get(texts, "model"))
                             : snippet_at(arena, op->place, "return;");
}

Description *inferred_model_apply(const json_t *model, const Description *bare, UnfitUse use,
                                  GError **error) {
    g_autoptr(Description) description = description_new();
    description->source = bare->source;
    description->name = bare->name;
    description->place = bare->place;
    description->implementation = bare->implementation;
    g_ptr_array_extend(description->constants, bare->constants, NULL, NULL);
    g_ptr_array_extend(description->enums, bare->enums, NULL, NULL);
    g_ptr_array_extend(description->entry_points, bare->entry_points, NULL, NULL);
    g_ptr_array_extend(description->assumptions, bare->assumptions, NULL, NULL);
    if (!add_constants(description, model, error) ||
        (use != UNFIT_KEPT && !add_state(description, model, error)))
        return NULL;
    LIST_FOR_EACH (const Operation, op, bare->operations)
        add_operation(description, model, op, use);
    LIST_FOR_EACH (const Operation, op, bare->layout)
        add_copy(description, description->layout, op);
    g_ptr_array_extend(description->left_out, bare->left_out, NULL, NULL);
    if (use != UNFIT_KEPT)
        return description_check(description, error) ? g_steal_pointer(&description) : NULL;
    /* The operations are checked already, against whatever state `bare` has. */
    g_ptr_array_extend(description->variables, bare->variables, NULL, NULL);
    description->invariant_text = bare->invariant_text;
    description->invariant = bare->invariant;
    description->has_model = bare->has_model;
    return g_steal_pointer(&description);
}
