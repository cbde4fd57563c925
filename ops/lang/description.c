#include "ops/lang/description.h"

#include "ops/lang/kinds.h"
#include "ops/lang/observe.h"
#include "ops/lang/parse.h"

#include <string.h>

Description *description_new(void) {
    Arena *arena = arena_new();
    Description *description = arena_alloc(arena, Description, 1);
    *description = (Description){.arena = arena,
                                 .constants = arena_list(arena),
                                 .enums = arena_list(arena),
                                 .variables = arena_list(arena),
                                 .operations = arena_list(arena),
                                 .entry_points = arena_list(arena),
                                 .assumptions = arena_list(arena),
                                 .left_out = arena_list(arena),
                                 .layout = arena_list(arena)};
    return description;
}

void description_free(Description *description) {
    arena_free(description->arena);
}

static bool check_identifier(const char *name, Place place, GError **error) {
    return parse_is_identifier(name) ||
           fail_at(error, place, "`%s` is not a name; use letters, digits and `_`, as in C", name);
}

static bool check_name(const char *name, Place place, GError **error) {
    return check_identifier(name, place, error) &&
           (parse_is_name(name) ||
            fail_at(error, place, "`%s` is a word of the model language; choose another name",
                    name));
}

/* What `name` already stands for in every model, or NULL. */
static const char *global_meaning(const Description *description, const char *name) {
    for (guint i = 0; i < description->variables->len; i++)
        if (strcmp(description_variable(description, i)->name, name) == 0)
            return "a state variable";
    LIST_FOR_EACH (const Constant, constant, description->constants)
        if (!constant->from_header && strcmp(constant->name, name) == 0)
            return "a constant";
    return NULL;
}

static bool check_unused(const Description *description, const char *name, Place place,
                         GError **error) {
    const char *meaning = global_meaning(description, name);
    return !meaning ||
           fail_at(error, place, "`%s` is already %s; rename one of the two", name, meaning);
}

Constant *description_add_constant(Description *description, const char *name, Place place,
                                   Sort sort, Number value, GError **error) {
    if (!check_name(name, place, error) || !check_unused(description, name, place, error))
        return NULL;
    if (description->constants->len == CONSTANTS_MAX) {
        fail_at(error, place, "more than %d constants", CONSTANTS_MAX);
        return NULL;
    }
    Constant *constant = arena_alloc(description->arena, Constant, 1);
    *constant = (Constant){arena_strdup(description->arena, name), sort, value, false};
    g_ptr_array_add(description->constants, constant);
    return constant;
}

static Scope *constants_scope(const Description *description, Arena *arena) {
    Scope *scope = scope_new(arena);
    scope_forbid_reals(scope);
    LIST_FOR_EACH (const Constant, constant, description->constants)
        scope_add_constant(scope, constant->name, constant->sort, constant->value);
    return scope;
}

Scope *description_scope(const Description *description, Arena *arena) {
    Scope *scope = constants_scope(description, arena);
    for (guint i = 0; i < description->variables->len; i++)
        scope_add_state(scope, description_variable(description, i), i);
    return scope;
}

bool description_add_variable(Description *description, const char *name, Place place,
                              const Snippet *type, GError **error) {
    if (!check_name(name, place, error) || !check_unused(description, name, place, error))
        return false;
    if (description->variables->len == VARIABLES_MAX)
        return fail_at(error, place, "more than %d state variables", VARIABLES_MAX);
    Arena *arena = description->arena;
    Variable *variable = arena_alloc(arena, Variable, 1);
    *variable = (Variable){
        .name = arena_strdup(arena, name), .place = place, .observed = true, .keys_matter = true};
    if (!variable_parse_type(arena, constants_scope(description, arena), type, variable, error))
        return false;
    g_ptr_array_add(description->variables, variable);
    return true;
}

Operation *description_add_operation(Description *description, const char *name, Place place,
                                     GError **error) {
    if (!check_identifier(name, place, error))
        return NULL;
    if (description->operations->len == OPERATIONS_MAX) {
        fail_at(error, place, "more than %d operations", OPERATIONS_MAX);
        return NULL;
    }
    if (description_find_op(description, name, NULL)) {
        fail_at(error, place, "there is already an operation `%s`", name);
        return NULL;
    }
    Operation *op = arena_alloc(description->arena, Operation, 1);
    op->name = arena_strdup(description->arena, name);
    op->place = place;
    op->index = description->operations->len;
    g_ptr_array_add(description->operations, op);
    return op;
}

Operation *description_add_layout(Description *description, const char *name, Place place,
                                  GError **error) {
    Operation *op = description_add_operation(description, name, place, error);
    if (op) {
        op->index += description->layout->len;
        g_ptr_array_add(
            description->layout,
            g_ptr_array_steal_index(description->operations, description->operations->len - 1));
    }
    return op;
}

Implementation *description_add_implementation(Description *description, Place place) {
    Arena *arena = description->arena;
    description->implementation = arena_alloc(arena, Implementation, 1);
    *description->implementation = (Implementation){.place = place,
                                                    .include = arena_list(arena),
                                                    .sources = arena_list(arena),
                                                    .cflags = arena_list(arena),
                                                    .libs = arena_list(arena),
                                                    .pkg_config = arena_list(arena)};
    return description->implementation;
}

static bool insert_field(Operation *op, FieldRole role, Field field, GError **error) {
    if (op->n_fields == FIELDS_MAX)
        return fail_at(error, field.place, "more than %d arguments and results", FIELDS_MAX);
    const size_t at = role == FIELD_OUTPUT ? op->n_fields : op->n_args;
    memmove(op->fields + at + 1, op->fields + at, (op->n_fields++ - at) * sizeof(Field));
    op->fields[at] = field;
    op->n_args += role == FIELD_ARGUMENT;
    op->returns |= role == FIELD_RETURN;
    return true;
}

static bool insert_record(Arena *arena, Operation *op, FieldRole role, Field whole,
                          GError **error) {
    if (role == FIELD_RETURN)
        return fail_at(error, whole.place,
                       "a record cannot be returned; make it one of the outputs");
    for (size_t i = 0; i < whole.type->n_fields; i++) {
        const Field *member = &whole.type->fields[i];
        const char *name = arena_printf(arena, "%s.%s", whole.name, member->name);
        if (!check_name(member->name, member->place, error) ||
            !insert_field(op, role, (Field){name, member->place, member->type, whole.type}, error))
            return false;
    }
    return true;
}

Field operation_declared_field(Arena *arena, const Operation *op, size_t index) {
    const Field *field = &op->fields[index];
    if (!field->record)
        return *field;
    return (Field){arena_printf(arena, "%.*s", (int)strcspn(field->name, "."), field->name),
                   field->place, field->record, NULL};
}

bool operation_add_field(Description *description, Operation *op, FieldRole role, const char *name,
                         Place place, const Type *type, GError **error) {
    Arena *arena = description->arena;
    if (role == FIELD_RETURN)
        name = "ret";
    else if (!check_name(name, place, error))
        return false;
    else if (strcmp(name, "ret") == 0 || strcmp(name, "self") == 0)
        return fail_at(error, place, "`%s` stands for the %s; choose another name", name,
                       *name == 'r' ? "returned value" : "object");
    for (size_t i = 0; i < op->n_fields; i++)
        if (strcmp(operation_declared_field(arena, op, i).name, name) == 0)
            return fail_at(error, place, "`%s` already has a `%s`", op->name, name);
    const Field field = {arena_strdup(arena, name), place, type, NULL};
    return type->n_fields ? insert_record(arena, op, role, field, error)
                          : insert_field(op, role, field, error);
}

void operation_visit(const Operation *op, ExprVisitor *visit, void *data) {
    expr_visit(op->requirement, visit, data);
    stmt_visit(op->model, visit, data);
}

static bool check_requires(Scope *scope, const Description *description, Operation *op,
                           GError **error) {
    g_autoptr(GError) cause = NULL;
    op->requirement = check_text(scope, &op->requires_text, SORT_BOOL, &cause);
    if (!cause)
        return true;
    const bool may_mean_state = !description->has_model && strstr(cause->message, "unknown name");
    g_set_error(error, SPEX_ERROR, ERROR_INPUT, "%s%s", cause->message,
                may_mean_state ? "\nWith no model, `requires` sees the arguments alone; to test "
                                 "the object, write a `guard` in C."
                               : "");
    return false;
}

static bool check_operation(const Description *description, Operation *op, GError **error) {
    Scope *scope = description_scope(description, description->arena);
    for (size_t i = 0; i < op->n_fields; i++)
        if (!(op->returns && i == op->n_args) &&
            !check_unused(description, op->fields[i].name, op->fields[i].place, error))
            return false;
    for (size_t i = 0; i < op->n_args; i++)
        scope_add_local(scope, op->fields[i].name, op->fields[i].type->sort, true);
    if (op->requires_text.text && !check_requires(scope, description, op, error))
        return false;
    if (op->returns) {
        /* Only `return` fills this slot, so it goes by a name that nobody can write. */
        scope_add_local(scope, "", op->fields[op->n_args].type->sort, false);
        scope_forbid(scope, "", "");
    }
    for (size_t i = op->n_args + op->returns; i < op->n_fields; i++)
        scope_add_local(scope, op->fields[i].name, op->fields[i].type->sort, true);
    if (description->has_model) {
        const Sort returns = op->returns ? op->fields[op->n_args].type->sort : SORT_VOID;
        op->model = parse_statements(description->arena, &op->model_text, error);
        if (!op->model || !check_model(scope, op->model, returns, error))
            return false;
    }
    op->frame_size = scope_frame_size(scope);
    return true;
}

static bool check_models_present(Description *description, GError **error) {
    description->has_model = description->variables->len > 0;
    for (guint i = 0; i < description->operations->len; i++)
        description->has_model |= description_op(description, i)->model_text.text != NULL;
    for (guint i = 0; description->has_model && i < description->operations->len; i++) {
        const Operation *op = description_op(description, i);
        if (!op->model_text.text)
            return fail_at(error, op->place,
                           "`%s` has no model; give every operation one, or leave out the state "
                           "and all models to learn from the code alone",
                           op->name);
    }
    return true;
}

static void note_method(void *data, const Expr *expr) {
    const Description *description = data;
    if (expr_on_collection(expr->kind)) {
        Variable *variable = g_ptr_array_index(description->variables, expr->operands[0]->slot);
        variable->methods |= (guint64)1 << expr->kind;
    }
}

bool description_check(Description *description, GError **error) {
    if (description->operations->len == 0)
        return fail_at(error, description->place, "there are no operations");
    if (!check_models_present(description, error))
        return false;
    if (description->invariant_text.text) {
        description->invariant = check_text(description_scope(description, description->arena),
                                            &description->invariant_text, SORT_BOOL, error);
        if (!description->invariant)
            return false;
    }
    for (guint i = 0; i < description->operations->len; i++)
        if (!check_operation(description, g_ptr_array_index(description->operations, i), error))
            return false;
    expr_visit(description->invariant, note_method, description);
    LIST_FOR_EACH (const Operation, op, description->operations)
        operation_visit(op, note_method, description);
    observe_state(description);
    kinds_mark_bitwise(description);
    return true;
}

const Operation *description_find_op(const Description *description, const char *name,
                                     GError **error) {
    for (guint i = 0; i < description->operations->len; i++)
        if (strcmp(description_op(description, i)->name, name) == 0)
            return description_op(description, i);
    if (!error)
        return NULL;
    g_autoptr(GString) names = g_string_new(NULL);
    for (guint i = 0; i < description->operations->len; i++)
        g_string_append_printf(names, "%s%s", i ? ", " : "", description_op(description, i)->name);
    fail_at(error, (Place){0}, "%s has no operation `%s`; it has %s", description->name, name,
            names->str);
    return NULL;
}
