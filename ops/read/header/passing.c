/* Proposes ways to pass each parameter of a function. */
#include "ops/read/header/call_part.h"
#include "ops/read/header/callbacks.h"

/* The most that a call is asked to write into a buffer, which spex must allocate each time. */
enum { BUFFER_MAX = 4096 };

/* One parameter that is being passed. */
typedef struct {
    const Callee *callee;
    Arena *arena;
    size_t index;
    const Parameter *parameter, *next; /* `next` may be NULL */
    const char *name;
    GArray *parts;
} PassedParameter;

static void pass_constant(const PassedParameter *passing, const char *text) {
    parts_add(passing->parts, (CallPart){.values = {text}});
}

static CallPart argument(const PassedParameter *passing, const Type *type, const char *text) {
    return part_with((CallPart){.values = {text}}, FIELD_ARGUMENT, passing->name, type);
}

static void pass_plain(const PassedParameter *passing, const Type *type, const char *text) {
    CallPart part = argument(passing, type, text);
    part.is_plain = true;
    parts_add(passing->parts, part);
}

/* The index of the first parameter but the object for which `test` holds, or n_parameters. */
static size_t first_with(const Callee *callee, bool (*test)(const CType *type)) {
    const Declaration *function = callee->function;
    size_t i = 0;
    while (i < function->n_parameters &&
           (i == handle_parameter(&callee->library->handle, function) ||
            !test(function->parameters[i].type)))
        i++;
    return i;
}

static bool has_comparison(const Callee *callee) {
    const size_t index = first_with(callee, c_is_callback);
    return index < callee->function->n_parameters &&
           parameter_mentions(&callee->function->parameters[index],
                              WORDS("cmp", "compar", "equal", "less"));
}

static void pass_scalar(const PassedParameter *passing) {
    const Callee *callee = passing->callee;
    const Parameter *parameter = passing->parameter;
    const bool has_key = first_with(callee, c_points_to_bytes) < callee->function->n_parameters;
    const bool named_hash = name_has_word(parameter->name, WORDS("hash", "h"));
    const bool may_be_hash =
        !*parameter->name && c_is_integer(parameter->type) && parameter->type->scalar->min == 0;
    if (callee->convention.hashes && has_key && (named_hash || may_be_hash))
        parts_add(passing->parts, (CallPart){.values = {""}, .is_hash = true});
    if (!callee->convention.hashes || !has_key || !named_hash)
        pass_plain(passing, parameter->type->scalar, passing->name);
}

static void pass_callback(const PassedParameter *passing) {
    const Callee *callee = passing->callee;
    const Declaration *function = callee->function;
    const CType *signature = c_callback(passing->parameter->type);
    const CallbackRole role =
        callback_role(function->parameters, function->n_parameters, passing->index);
    const bool visits = name_has_word(callee->name, WORDS("foreach", "each", "visit", "iter",
                                                          "iterate", "scan", "walk", "traverse")) ||
                        !(callback_compares(role) && has_comparison(callee));
    if (callback_compares(role) && (!visits || !*passing->parameter->name))
        pass_constant(passing,
                      callback_name(callee->library, callee->convention.style, signature, role));
    /* A search may hand its callback the key that it is at first, or the key that is sought. */
    if (role == CALLBACK_COMPARE && !visits && name_purpose(callee->name) == PURPOSE_FIND)
        parts_add(passing->parts,
                  (CallPart){.values = {callback_name(callee->library, callee->convention.style,
                                                      signature, CALLBACK_COMPARE_REVERSED)},
                             .competes = true});
    for (CallbackRole visit = CALLBACK_VISIT_FALSE; visits && visit <= CALLBACK_VISIT_TRUE;
         visit++) {
        if (visit == CALLBACK_VISIT_TRUE && !signature->result->scalar)
            break;
        const char *name = unused_name(callee, "visited");
        const CallPart part = {
            .values = {callback_name(callee->library, callee->convention.style, signature, visit)},
            .after = arena_printf(passing->arena, "%s = spex_visited_bag();\n", name),
            .must_write = name,
            .competes = true};
        parts_add(passing->parts,
                  part_with(part, FIELD_OUTPUT, name, type_named("uint64_t", false)));
    }
}

/* Room that the function writes into, as much as `length` says. */
static CallPart buffer_part(const PassedParameter *passing, const Parameter *length) {
    Arena *arena = passing->arena;
    const Declaration *function = passing->callee->function;
    const char *name = passing->name,
               *count = parameter_name(arena, function, (size_t)(length - function->parameters));
    const char *not_negative =
        length->type->scalar->min < 0 ? arena_printf(arena, "%s >= 0 && ", count) : "";
    const CallPart part = {.values = {arena_printf(arena, "%s.data", name)},
                           .before = arena_printf(arena, "%s = spex_buffer(%s);\n", name, count),
                           .after = arena_printf(arena, "%s = spex_written(%s);\n", name, name),
                           .requirement =
                               arena_printf(arena, "%s%s <= %d", not_negative, count, BUFFER_MAX),
                           .must_write = name};
    return part_with(part, FIELD_OUTPUT, name, type_named("bytes", false));
}

static void pass_sized(const PassedParameter *passing) {
    Arena *arena = passing->arena;
    const char *name = passing->name, *data = arena_printf(arena, "%s.data", name);
    const Type *bytes = type_named("bytes", false), *counter = passing->next->type->scalar;
    if (!passing->parameter->type->target->is_const)
        parts_add(passing->parts, buffer_part(passing, passing->next));
    CallPart part = argument(passing, bytes, data);
    part.values[1] = arena_printf(arena, "%s.size", name);
    if (counter->max <= G_MAXUINT16)
        part.requirement =
            arena_printf(arena, "%s.size() <= %s", name, number_text(counter->max).digits);
    parts_add(passing->parts, part);
}

/* A node may be in the container only once. */
static void pass_node(const PassedParameter *passing) {
    Arena *arena = passing->arena;
    const Callee *callee = passing->callee;
    const Purpose purpose = name_purpose(callee->name);
    const bool is_new =
        purpose == PURPOSE_INSERT &&
        !name_has_word(passing->name, WORDS("after", "before", "pos", "prev", "next", "old", "at",
                                            "where", "sibling"));
    const bool leaves = purpose == PURPOSE_REMOVE || name_has_word(callee->name, WORDS("unlink"));
    const bool is_key = purpose == PURPOSE_FIND && callee->convention.compares;
    const char *node = arena_printf(arena, "spex_node%s(%s)",
                                    is_new   ? "_in"
                                    : leaves ? "_out"
                                             : "",
                                    passing->name);
    const Declaration *initialiser = record_initialiser(callee->library, callee->library->node);
    CallPart part = argument(passing, item_number_type(), node);
    if (is_new && initialiser && initialiser->n_parameters == 1)
        part.before = arena_printf(arena, "%s(spex_node(%s));\n", initialiser->name, passing->name);
    if (!is_key)
        part.guard = arena_printf(arena, "%sspex_node_is_in(%s)", is_new ? "!" : "", passing->name);
    part.requirement = arena_printf(arena, "%s != 0", passing->name);
    parts_add(passing->parts, part);
}

/* As in `push(list, node_new(item))`. */
static void pass_new_node(const PassedParameter *passing, const Declaration *maker) {
    const ItemStyle style =
        passing->callee->convention.style == ITEMS_ORDERED ? ITEMS_ORDERED : ITEMS_POINTERS;
    const char *text =
        arena_printf(passing->arena, style == ITEMS_ORDERED ? "%s(spex_item(%s))" : "%s(%s)",
                     maker->name, passing->name);
    parts_add(passing->parts, argument(passing, item_type(passing->arena, style), text));
}

/* As in `read(void *destination, ring, size_t count)`, where the count is an argument of its own.
 */
static bool pass_distant_buffer(const PassedParameter *passing) {
    const Declaration *function = passing->callee->function;
    const Parameter *last = &function->parameters[function->n_parameters - 1];
    if (!c_points_to_bytes(passing->parameter->type) ||
        passing->parameter->type->target->is_const || !parameter_is_size(last) ||
        !name_has_word(passing->name, WORDS("dst", "dest", "buf", "buffer", "out")))
        return false;
    parts_add(passing->parts, buffer_part(passing, last));
    return true;
}

static void pass_copied_item(const PassedParameter *passing) {
    Arena *arena = passing->arena;
    const ItemStyle style = passing->callee->convention.style;
    const Type *type = item_type(arena, style);
    const CallPart output = {.values = {arena_printf(arena, "(void *)&%s", passing->name)},
                             .must_write = passing->name};
    if (!passing->parameter->type->target->is_const)
        parts_add(passing->parts, part_with(output, FIELD_OUTPUT, passing->name, type));
    if (style == ITEMS_ENTRIES && name_has_word(passing->name, WORDS("key")))
        parts_add(passing->parts, argument(passing, type_named("int", false),
                                           arena_printf(arena, "(int[]){%s, 0}", passing->name)));
    else
        parts_add(passing->parts, argument(passing, type, output.values[0]));
}

static void pass_item(const PassedParameter *passing) {
    const Callee *callee = passing->callee;
    const CallConvention convention = callee->convention;
    const bool is_user_data =
        name_has_word(passing->parameter->name, WORDS("user", "udata", "userdata", "ctx", "context",
                                                      "param", "arg", "closure", "cookie")) ||
        (first_with(callee, c_is_callback) < passing->index &&
         name_purpose(callee->name) == PURPOSE_OTHER &&
         !name_has_word(callee->name, WORDS("index")));
    /* A search by callback is given its key as user data. */
    const bool is_sought = first_with(callee, c_is_opaque) == passing->index &&
                           name_purpose(callee->name) == PURPOSE_FIND && has_comparison(callee);
    if (is_user_data && !is_sought &&
        first_with(callee, c_is_callback) < callee->function->n_parameters) {
        pass_constant(passing, "NULL");
    } else if (items_are_copied(convention.style)) {
        pass_copied_item(passing);
    } else {
        const bool ordered = convention.style == ITEMS_ORDERED;
        CallPart part = argument(
            passing, item_type(passing->arena, convention.style),
            ordered ? arena_printf(passing->arena, "spex_item(%s)", passing->name) : passing->name);
        /* Real callbacks follow the pointer to a key. */
        if ((convention.compares || convention.hashes) &&
            first_with(callee, c_is_opaque) == passing->index)
            part.requirement =
                arena_printf(passing->arena, ordered ? "%s != 0" : "%s != null", passing->name);
        parts_add(passing->parts, part);
    }
}

/* The function writes into a variable of its own type, which is then read. */
static void pass_variable(const PassedParameter *passing) {
    Arena *arena = passing->arena;
    const CType *target = passing->parameter->type->target;
    const char *variable =
        unused_name(passing->callee, arena_printf(arena, "%s_out", passing->name));
    const guint first = passing->parts->len;
    propose_output(passing->callee, variable, target, passing->name, passing->parts);
    for (guint i = first; i < passing->parts->len; i++) {
        CallPart *part = &g_array_index(passing->parts, CallPart, i);
        part->values[0] = arena_printf(arena, "&%s", variable);
        part->before = arena_printf(arena,
                                    strpbrk(target->spelling, "([") ? "__typeof__(%s) %s = {0};\n"
                                                                    : "%s %s = {0};\n",
                                    target->spelling, variable);
        part->must_write = target->kind == C_RECORD ? passing->name : NULL;
    }
}

/* As in `get(table, key, void **value, size_t *length)`. */
static void pass_sized_output(const PassedParameter *passing) {
    Arena *arena = passing->arena;
    const char *name = passing->name,
               *length = parameter_name(arena, passing->callee->function, passing->index + 1);
    const CallPart part = {.values = {arena_printf(arena, "(void *)&%s.data", name),
                                      arena_printf(arena, "&%s", length)},
                           .before = arena_printf(arena, "%s %s = 0;\n",
                                                  passing->next->type->target->spelling, length),
                           .after = arena_printf(arena, "%s.size = %s;\n", name, length)};
    parts_add(passing->parts, part_with(part, FIELD_OUTPUT, name, type_named("bytes", false)));
}

static void pass_output(const PassedParameter *passing) {
    const CType *target = passing->parameter->type->target;
    const Parameter *next = passing->next;
    if (c_points_to_bytes(target) && next && binds_as_output(next->type) &&
        parameter_is_size(&(Parameter){.name = next->name, .type = next->type->target}))
        pass_sized_output(passing);
    const bool is_direct = target->scalar || (is_item_pointer(passing->callee->library, target) &&
                                              passing->callee->convention.style == ITEMS_POINTERS);
    const Type *type = target->scalar ? target->scalar : type_named("pointer", false);
    if (is_direct) {
        const CallPart part = {
            .values = {arena_printf(passing->arena, c_is_integer(target) ? "&%s" : "(void *)&%s",
                                    passing->name)},
            .is_plain = true};
        parts_add(passing->parts, part_with(part, FIELD_OUTPUT, passing->name, type));
    }
    const guint first = passing->parts->len;
    if (!target->scalar)
        pass_variable(passing);
    if (is_direct && !target->scalar)
        g_array_remove_index(passing->parts, first);
}

/* The object may keep the pointer, so what it points at is copied to memory that lasts. */
static void pass_by_pointer(const PassedParameter *passing, const Type *type, const char *value) {
    const char *text = arena_printf(passing->arena, "spex_copy_of(%s)", value);
    parts_add(passing->parts, argument(passing, type, text));
}

static void pass_text(const PassedParameter *passing) {
    const CType *target = passing->parameter->type->target;
    const bool is_text =
        target->is_char ||
        name_has_word(passing->name, WORDS("key", "str", "string", "name", "word", "text"));
    const bool is_room =
        !target->is_const &&
        name_has_word(passing->name, WORDS("buf", "buffer", "array", "dst", "dest"));
    if (!target->is_const && !is_room) {
        const CallPart part = {.values = {arena_printf(passing->arena, "&%s", passing->name)},
                               .must_write = is_text ? passing->name : NULL,
                               .is_plain = !is_text};
        if (!name_has_word(passing->name, WORDS("key", "name", "word")))
            parts_add(passing->parts, part_with(part, FIELD_OUTPUT, passing->name, target->scalar));
    }
    if (target->is_char && target->is_const)
        pass_plain(passing, type_named("string", false), passing->name);
    else if (is_text && !is_room)
        parts_add(passing->parts,
                  argument(passing, type_named("string", false),
                           arena_printf(passing->arena, "(void *)%s", passing->name)));
}

static bool has_links(const CType *type) {
    for (size_t i = 0; type->kind == C_RECORD && i < type->members->len; i++)
        if (c_points_to(c_member(type, i)->type, C_RECORD))
            return true;
    return false;
}

static void pass_pointer(const PassedParameter *passing) {
    const Library *library = passing->callee->library;
    const CType *type = passing->parameter->type, *target = type->target;
    const Type *record = record_of_scalars(passing->arena, target);
    const Declaration *maker = target->record ? record_maker(library, target) : NULL;
    if (passing->next && is_length_of(passing->parameter, passing->next)) {
        pass_sized(passing);
        return;
    }
    if (pass_distant_buffer(passing))
        return;
    if (maker && name_purpose(passing->callee->name) == PURPOSE_INSERT) {
        pass_new_node(passing, maker);
    } else if (is_node_pointer(library, type)) {
        pass_node(passing);
    } else if (is_item_pointer(library, type)) {
        pass_item(passing);
    } else if (target->kind != C_SCALAR && parameter_mentions(passing->parameter, WORDS("err"))) {
        pass_constant(passing, "NULL");
    } else if (c_points_to_bytes(type)) {
        pass_text(passing);
    } else if (parameter_mentions(passing->parameter,
                                  WORDS("iter", "cursor", "array", "buf", "vals", "values")) ||
               (target->scalar && passing->next && parameter_is_size(passing->next))) {
        return;
    } else {
        if (!target->is_const && target->kind != C_FLOATING && target->size > 0 &&
            !has_links(target))
            pass_output(passing);
        if (record)
            pass_by_pointer(
                passing, record,
                arena_printf(passing->arena, "(%s)",
                             struct_from_record(passing->arena, target, passing->name)));
        else if (target->scalar && target->is_const)
            pass_by_pointer(passing, target->scalar, passing->name);
    }
}

void propose_passing(const Callee *callee, size_t index, GArray *parts) {
    const Declaration *function = callee->function;
    const Parameter *parameter = &function->parameters[index];
    const PassedParameter passing = {callee,
                                     callee->arena,
                                     index,
                                     parameter,
                                     index + 1 < function->n_parameters ? parameter + 1 : NULL,
                                     parameter_name(callee->arena, function, index),
                                     parts};
    const CType *type = parameter->type;
    const Type *record = record_of_scalars(callee->arena, type);
    if (index == handle_parameter(&callee->library->handle, function))
        parts_add(parts, (CallPart){.values = {handle_passed(&callee->library->handle, type)},
                                    .is_plain = true});
    else if (handle_is_other(&callee->library->handle, type) &&
             !is_node_pointer(callee->library, type))
        return;
    else if (type->scalar)
        pass_scalar(&passing);
    else if (c_callback(type))
        pass_callback(&passing);
    else if (record)
        parts_add(parts, argument(&passing, record,
                                  struct_from_record(callee->arena, type, passing.name)));
    else if (type->kind == C_POINTER)
        pass_pointer(&passing);
}
