/* Proposes ways to read what a function gives back. What points into the container is read by its
 * content, since its address says nothing. */
#include "ops/lang/parse.h"
#include "ops/read/header/call_part.h"

const char *unused_name(const Callee *callee, const char *name) {
    bool taken = !parse_is_name(name);
    for (size_t i = 0; i < callee->function->n_parameters; i++)
        taken |= g_str_equal(parameter_name(callee->arena, callee->function, i), name);
    return taken ? unused_name(callee, arena_printf(callee->arena, "%s_", name)) : name;
}

/* A value that a description can hold as it is. */
typedef struct {
    const Type *type; /* NULL if it is no such value */
    const char *text;
} DirectValue;

static DirectValue direct_value(const Callee *callee, const char *text, const CType *type) {
    const ItemStyle style = callee->convention.style;
    if (type->scalar)
        return (DirectValue){type->scalar, text};
    if (type->kind == C_POINTER && type->target->is_char)
        return (DirectValue){type_named("string", false), text};
    if (is_node_pointer(callee->library, type)) {
        const bool takes_out = name_purpose(callee->name) == PURPOSE_REMOVE;
        return (DirectValue){
            item_number_type(),
            arena_printf(callee->arena, "spex_node_%s(%s)", takes_out ? "taken" : "number", text)};
    }
    if (!is_item_pointer(callee->library, type) || items_are_copied(style))
        return (DirectValue){0};
    if (style == ITEMS_ORDERED)
        return (DirectValue){item_number_type(),
                             arena_printf(callee->arena, "spex_item_number(%s)", text)};
    return (DirectValue){type_named("pointer", false),
                         type->target->is_const ? arena_printf(callee->arena, "(void *)%s", text)
                                                : text};
}

/* An output, and the statements that fill it in. */
typedef struct {
    Field members[FIELDS_MAX / 2];
    size_t count;
    GString *statements;
} Contents;

static void add_member(const Callee *callee, Contents *contents, const char *whole,
                       const char *name, DirectValue value) {
    if (!value.type || contents->count == G_N_ELEMENTS(contents->members) || !parse_is_name(name))
        return;
    for (size_t i = 0; i < contents->count; i++)
        if (g_str_equal(contents->members[i].name, name))
            return;
    contents->members[contents->count++] =
        (Field){.name = arena_strdup(callee->arena, name), .type = value.type};
    g_string_append_printf(contents->statements, "%s%s.%s = %s", contents->count > 1 ? ", " : "",
                           whole, name, value.text);
}

/* For a struct that is not defined: the functions that take it alone and give a key or a value. */
static void add_accessors(const Callee *callee, Contents *contents, const char *whole,
                          const char *pointer, const CType *record) {
    LIST_FOR_EACH (const Declaration, function, callee->library->functions) {
        const CType *given =
            function->n_parameters == 1 ? function->parameters[0].type->target : NULL;
        const char *last_word = function->name + name_last_word(function->name);
        if (given && g_strcmp0(given->record, record->record) == 0 && names_content(last_word))
            add_member(
                callee, contents, whole, last_word,
                direct_value(callee,
                             arena_printf(callee->arena, "%s((void *)%s)", function->name, pointer),
                             function->type));
    }
}

/* Of a struct that has links, only the members that are named as contents are; of others, all. */
static const Type *read_members(const Callee *callee, const char *access, const CType *record,
                                const char *name, const char **statement) {
    Contents contents = {.statements = g_string_new(NULL)};
    bool has_contents = false;
    ARRAY_FOR_EACH (const Parameter, member, record->members)
        has_contents |= c_points_to(member->type, C_RECORD) || c_points_to(member->type, C_VOID);
    ARRAY_FOR_EACH (const Parameter, member, record->members)
        if (!has_contents || names_content(member->name))
            add_member(callee, &contents, name, member->name,
                       direct_value(callee,
                                    arena_printf(callee->arena, "%s%s", access, member->name),
                                    member->type));
    if (record->size < 0)
        add_accessors(callee, &contents, name,
                      arena_printf(callee->arena, "%.*s", (int)strlen(access) - 2, access), record);
    *statement = arena_finish(callee->arena, contents.statements);
    return contents.count ? type_record(callee->arena, contents.members, contents.count) : NULL;
}

/* Reads what `pointer` points at into the output `name`, where `test` holds. No field if it cannot.
 */
static CallPart read_through(const Callee *callee, const char *test, const char *pointer,
                             const CType *target, const char *name) {
    Arena *arena = callee->arena;
    const DirectValue value = direct_value(callee, arena_printf(arena, "*%s", pointer), target);
    const Type *type = value.type;
    const char *statement = type ? arena_printf(arena, "%s = %s", name, value.text) : NULL;
    if (target->kind == C_VOID && items_are_copied(callee->convention.style)) {
        type = item_type(arena, callee->convention.style);
        statement =
            arena_printf(arena, "__builtin_memcpy(&%s, %s, sizeof %s)", name, pointer, name);
    } else if (target->kind == C_RECORD) {
        type = read_members(callee, arena_printf(arena, "%s->", pointer), target, name, &statement);
    }
    if (!type)
        return (CallPart){0};
    return part_with(
        (CallPart){.after = arena_printf(arena, "if (%s)\n    %s;\n", test, statement)},
        FIELD_OUTPUT, name, type);
}

static void add_if_any(GArray *parts, CallPart part) {
    if (part.n_fields)
        parts_add(parts, part);
}

void propose_output(const Callee *callee, const char *variable, const CType *type, const char *name,
                    GArray *parts) {
    Arena *arena = callee->arena;
    const DirectValue value = direct_value(callee, variable, type);
    if (value.type)
        parts_add(parts, part_with((CallPart){.after = arena_printf(arena, "%s = %s;\n", name,
                                                                    value.text)},
                                   FIELD_OUTPUT, name, value.type));
    if (value.type && value.type->sort == SORT_POINTER)
        parts_add(parts,
                  part_with((CallPart){.after = arena_printf(arena, "%s = spex_original(%s);\n",
                                                             name, variable)},
                            FIELD_OUTPUT, name, value.type));
    if (!value.type && type->kind == C_POINTER && !handle_is_other(&callee->library->handle, type))
        add_if_any(parts, read_through(callee, variable, variable, type->target, name));
    if (c_points_to(type, C_VOID))
        parts_add(parts, part_with((CallPart){.after = arena_printf(arena, "%s = %s != 0;\n", name,
                                                                    variable),
                                              .sees_null_only = true},
                                   FIELD_OUTPUT, name, type_named("bool", false)));
    const char *statement = NULL;
    const Type *record =
        type->kind == C_RECORD
            ? read_members(callee, arena_printf(arena, "%s.", variable), type, name, &statement)
            : NULL;
    if (record)
        parts_add(parts, part_with((CallPart){.after = arena_printf(arena, "%s;\n", statement)},
                                   FIELD_OUTPUT, name, record));
}

static CallPart returning(CallPart part, const Type *type, const char *text) {
    part.returned = text;
    return part_with(part, FIELD_RETURN, "ret", type);
}

/* C that says whether the iterator in RESULT_NAME is at an entry. */
static const char *iterator_test(const Callee *callee, const CType *iterator, const char *pointer) {
    LIST_FOR_EACH (const Declaration, function, callee->library->functions)
        if (function->n_parameters == 1 && function->type->scalar &&
            g_strcmp0(function->parameters[0].type->record, iterator->record) == 0 &&
            name_has_word(function->name, WORDS("end", "done", "valid")))
            return arena_printf(callee->arena, "%s%s(" RESULT_NAME ")",
                                name_has_word(function->name, WORDS("valid")) ? "" : "!",
                                function->name);
    return arena_printf(callee->arena, "%s != 0", pointer);
}

/* A struct that points at an entry is an iterator. */
static void propose_struct(const Callee *callee, const CType *type, GArray *parts) {
    const char *name = unused_name(callee, "found");
    ARRAY_FOR_EACH (const Parameter, member, type->members) {
        const char *pointer = arena_printf(callee->arena, RESULT_NAME ".%s", member->name);
        if (member->type->kind != C_POINTER ||
            handle_is_other(&callee->library->handle, member->type) ||
            direct_value(callee, pointer, member->type).type)
            continue;
        const char *test = iterator_test(callee, type, pointer);
        const CallPart part = read_through(callee, test, pointer, member->type->target, name);
        if (part.n_fields) {
            parts_add(parts, returning(part, type_named("bool", false), test));
            return;
        }
    }
    propose_output(callee, RESULT_NAME, type, name, parts);
}

/* As in `const void *get(table, key, size_t *length)`. */
static const char *length_output(const Callee *callee) {
    for (size_t i = 0; i < callee->function->n_parameters; i++) {
        const Parameter *parameter = &callee->function->parameters[i];
        if (binds_as_output(parameter->type) && parameter->type->target->size > 1 &&
            parameter_is_size(
                &(Parameter){.name = parameter->name, .type = parameter->type->target}))
            return parameter_name(callee->arena, callee->function, i);
    }
    return NULL;
}

static void propose_pointer(const Callee *callee, const CType *type, GArray *parts) {
    Arena *arena = callee->arena;
    const Type *flag = type_named("bool", false);
    const char *is_there = RESULT_NAME " != 0",
               *name = unused_name(callee, c_points_to(type, C_SCALAR) ? "value" : "found");
    const char *length = c_points_to_bytes(type) ? length_output(callee) : NULL;
    if (length) {
        const CallPart part = {
            .after =
                arena_printf(arena, "%s = spex_bytes_at(" RESULT_NAME ", %s);\n", name, length)};
        parts_add(parts, returning(part_with(part, FIELD_OUTPUT, name, type_named("bytes", false)),
                                   flag, is_there));
    }
    const DirectValue value = direct_value(callee, RESULT_NAME, type);
    if (value.type)
        parts_add(parts, returning((CallPart){.is_plain = true}, value.type, value.text));
    if (value.type && value.type->sort == SORT_POINTER)
        parts_add(parts, returning((CallPart){0}, value.type, "spex_original(" RESULT_NAME ")"));
    if (value.type && value.type->sort == SORT_POINTER)
        parts_add(parts, returning((CallPart){.must_give_item = true}, value.type,
                                   "spex_item_or_mark(" RESULT_NAME ")"));
    CallPart contents = value.type
                            ? (CallPart){0}
                            : read_through(callee, RESULT_NAME, RESULT_NAME, type->target, name);
    if (contents.n_fields)
        parts_add(parts, returning(contents, flag, is_there));
    parts_add(parts, returning((CallPart){.sees_null_only = true}, flag, is_there));
}

/* A list's functions give its new head, or one of its nodes; others give a copy, or `self` again.
 */
static bool gives_new_self(const Callee *callee) {
    const Purpose purpose = name_purpose(callee->name);
    return purpose == PURPOSE_INSERT || purpose == PURPOSE_REMOVE ||
           name_has_word(callee->name, WORDS("reverse", "sort", "clear"));
}

void propose_result(const Callee *callee, GArray *parts) {
    const CType *type = callee->function->type;
    const Handle *handle = &callee->library->handle;
    if (type->kind == C_VOID) {
        parts_add(parts, (CallPart){.is_plain = true});
    } else if (handle_is_other(handle, type) && !is_node_pointer(callee->library, type)) {
        const HandleUse given = handle_use(
            handle, callee->function->parameters[handle_parameter(handle, callee->function)].type);
        if (gives_new_self(callee) && given != USE_ADDRESS &&
            handle_use(handle, type) != USE_ADDRESS)
            parts_add(parts, (CallPart){.replaces_self = true});
        else if (callee->convention.starts_null && type->target &&
                 !name_has_word(callee->name, WORDS("copy", "clone", "dup")))
            propose_pointer(callee, type, parts);
    } else if (type->scalar) {
        parts_add(parts, returning((CallPart){.is_plain = true}, type->scalar, RESULT_NAME));
    } else if (type->kind == C_FLOATING) {
        const char *bits = "spex_digest(&(double){" RESULT_NAME "}, sizeof(double))";
        parts_add(parts, returning((CallPart){0}, type_named("long", false), bits));
    } else if (type->kind == C_RECORD) {
        propose_struct(callee, type, parts);
    } else if (type->kind == C_POINTER && !c_callback(type)) {
        propose_pointer(callee, type, parts);
    }
}
