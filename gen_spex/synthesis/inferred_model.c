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
    copy->requirement = NULL;
    copy->mutates = false;
    memset(copy->bitwise, 0, sizeof copy->bitwise);
    if (!texts) {
        copy->n_args = copy->n_fields = 0;
        copy->returns = false;
    }
    copy->requires_text = texts ? snippet_of(description, json_object_get(texts, "requires"))
                                : snippet_at(arena, op->place, "false");
    copy->model_text = texts ? snippet_of(description, json_object_get(texts, "model"))
                             : snippet_at(arena, op->place, "return;");
}

/* With no operations and nothing left out, and with no state unless it is to be kept. */
static Description *empty_copy(const Description *bare, UnfitUse use) {
    Description *copy = description_new();
    const Description empty = *copy;
    *copy = *bare;
    copy->arena = empty.arena;
    copy->constants = empty.constants;
    g_ptr_array_extend(copy->constants, bare->constants, NULL, NULL);
    copy->operations = empty.operations;
    copy->layout = empty.layout;
    copy->left_out = empty.left_out;
    if (use != UNFIT_KEPT) {
        copy->variables = empty.variables;
        copy->invariant = NULL;
    }
    return copy;
}

Description *inferred_model_apply(const json_t *model, const Description *bare, UnfitUse use,
                                  GError **error) {
    g_autoptr(Description) description = empty_copy(bare, use);
    if (!add_constants(description, model, error) ||
        (use != UNFIT_KEPT && !add_state(description, model, error)))
        return NULL;
    LIST_FOR_EACH (const Operation, op, bare->operations)
        add_operation(description, model, op, use);
    LIST_FOR_EACH (const Operation, op, bare->layout)
        add_copy(description, description->layout, op);
    g_ptr_array_extend(description->left_out, bare->left_out, NULL, NULL);
    return use == UNFIT_KEPT || description_check(description, error)
               ? g_steal_pointer(&description)
               : NULL;
}
