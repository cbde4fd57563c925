#include "ops/read/header/binding.h"

#include "ops/lang/parse.h"

#include <stdalign.h>

static void *refuse(Refusal *refusal, Place place, const char *reason) {
    *refusal = (Refusal){place, reason};
    return NULL;
}

/* The type that models have for values of C's `type`, or NULL. spex makes pointers of its own, so
 * they cannot stand for a struct whose members the caller is meant to fill in. */
static const Type *value_type(const CType *type) {
    if (type->kind != C_POINTER)
        return type->scalar;
    const CType *target = type->target;
    if (target->is_char)
        return type_named("string", false);
    const bool opaque = target->kind == C_VOID || (target->kind == C_RECORD && target->size < 0);
    return opaque ? type_named("pointer", false) : NULL;
}

bool binds_as_output(const CType *type) {
    return type->kind == C_POINTER && !type->target->is_const && value_type(type->target);
}

const char *kind_in_words(const CType *type) {
    const CKind target = type->target ? type->target->kind : C_OTHER;
    if (type->kind == C_FLOATING || target == C_FLOATING)
        return "floating point";
    if (type->kind == C_FUNCTION || target == C_FUNCTION)
        return "a callback";
    if (type->kind == C_ARRAY)
        return "an array";
    if (type->kind == C_RECORD)
        return "a struct by value";
    if (target == C_RECORD)
        return "a pointer to another struct";
    return type->target ? "a pointer to an array or to memory that spex did not make"
                        : "not a type that spex has";
}

const char *parameter_name(Arena *arena, const Declaration *function, size_t index) {
    const char *name = function->parameters[index].name;
    if (!parse_is_identifier(name))
        return arena_printf(arena, "arg%zu", index + 1);
    const bool reserved =
        !parse_is_name(name) || g_str_equal(name, "self") || g_str_equal(name, "ret");
    return reserved ? arena_printf(arena, "%s_", name) : name;
}

CallBinding *binding_new(Arena *arena, const Declaration *function) {
    CallBinding *binding = arena_alloc(arena, CallBinding, 1);
    binding->function = function;
    if (!function)
        return binding;
    binding->prototype = (Prototype){.name = function->name,
                                     .returns = function->type->spelling,
                                     .parameter_types = arena_list(arena),
                                     .parameter_values = arena_list(arena),
                                     .external = function->external};
    for (size_t i = 0; i < function->n_parameters; i++)
        g_ptr_array_add(binding->prototype.parameter_types,
                        (char *)function->parameters[i].type->spelling);
    return binding;
}

static void pass(CallBinding *binding, const char *value) {
    g_ptr_array_add(binding->prototype.parameter_values, (char *)value);
}

/* An output is a variable of spex's type, which is not the header's own for an enum or a pointer.
 */
static const char *call_text(Arena *arena, const CallBinding *binding, bool with_outputs) {
    GString *text = g_string_new(binding->function->name);
    g_string_append_c(text, '(');
    for (guint i = 0; i < binding->prototype.parameter_values->len; i++) {
        const char *value = g_ptr_array_index(binding->prototype.parameter_values, i);
        const CType *target = binding->function->parameters[i].type->target;
        const bool cast = with_outputs && *value == '&' && !g_str_equal(value, "&self") &&
                          (target->kind == C_POINTER || target->scalar->members);
        g_string_append_printf(text, "%s%s%s", i ? ", " : "", cast ? "(void *)" : "", value);
    }
    g_string_append_c(text, ')');
    return arena_finish(arena, text);
}

const char *prototype_call_text(Arena *arena, const Prototype *prototype) {
    GString *text = g_string_new(prototype->name);
    g_string_append_c(text, '(');
    for (guint i = 0; i < prototype->parameter_values->len; i++)
        g_string_append_printf(text, "%s%s", i ? ", " : "",
                               (const char *)g_ptr_array_index(prototype->parameter_values, i));
    return arena_finish(arena, g_string_append_c(text, ')'));
}

void binding_add_field(CallBinding *binding, FieldRole role, Field field) {
    binding->roles[binding->n_fields] = role;
    binding->fields[binding->n_fields++] = field;
}

static void add_field(CallBinding *binding, FieldRole role, const char *name, Place place,
                      const Type *type) {
    binding_add_field(binding, role, (Field){name, place, type, NULL});
}

const Type *record_of_scalars(Arena *arena, const CType *type) {
    if (type->kind != C_RECORD || type->members->len == 0 || type->members->len > FIELDS_MAX / 2 ||
        g_str_has_prefix(type->record, "union "))
        return NULL;
    Field members[FIELDS_MAX];
    for (size_t i = 0; i < type->members->len; i++) {
        members[i] =
            (Field){.name = c_member(type, i)->name, .type = c_member(type, i)->type->scalar};
        if (!members[i].type || !parse_is_name(members[i].name))
            return NULL;
    }
    return type_record(arena, members, type->members->len);
}

const char *struct_from_record(Arena *arena, const CType *type, const char *name) {
    GString *text = g_string_new(NULL);
    g_string_printf(text, "(%s){", type->record);
    for (size_t i = 0; i < type->members->len; i++)
        g_string_append_printf(text, "%s%s.%s", i ? ", " : "", name, c_member(type, i)->name);
    return arena_finish(arena, g_string_append_c(text, '}'));
}

/* A struct of scalars, by value or behind a const pointer. */
static bool bind_record(Arena *arena, CallBinding *binding, const char *name,
                        const Parameter *parameter) {
    const bool by_pointer = parameter->type->kind == C_POINTER && parameter->type->target->is_const;
    const CType *type = by_pointer ? parameter->type->target : parameter->type;
    const Type *record = record_of_scalars(arena, type);
    if (record) {
        add_field(binding, FIELD_ARGUMENT, name, parameter->place, record);
        pass(binding, arena_printf(arena, by_pointer ? "(&%s)" : "%s",
                                   struct_from_record(arena, type, name)));
    }
    return record != NULL;
}

static void bind_bytes(Arena *arena, CallBinding *binding, size_t index) {
    const char *name = parameter_name(arena, binding->function, index);
    add_field(binding, FIELD_ARGUMENT, name, binding->function->parameters[index].place,
              type_named("bytes", false));
    pass(binding, arena_printf(arena, "%s.data", name));
    pass(binding, arena_printf(arena, "%s.size", name));
}

static bool bind_parameter(Arena *arena, const Handle *handle, CallBinding *binding, size_t index,
                           Refusal *refusal) {
    const Parameter *parameter = &binding->function->parameters[index];
    const CType *type = parameter->type;
    const char *name = parameter_name(arena, binding->function, index);
    const bool output = binds_as_output(type);
    const Type *value = value_type(output ? type->target : type);
    if (handle_use(handle, type) != USE_NONE && handle->object->kind != C_SCALAR)
        return refuse(refusal, parameter->place,
                      arena_printf(arena, "`%s` is a second `%s`, and an operation acts on one",
                                   name, handle->name));
    if (!value)
        return bind_record(arena, binding, name, parameter) ||
               refuse(refusal, parameter->place,
                      arena_printf(arena, "`%s` is %s (`%s`)", name, kind_in_words(type),
                                   type->spelling));
    add_field(binding, output ? FIELD_OUTPUT : FIELD_ARGUMENT, name, parameter->place, value);
    pass(binding, output ? arena_printf(arena, "&%s", name) : name);
    return true;
}

/* A function that returns the object, as a linked list's `prepend` does, replaces it. */
static bool bind_result(Arena *arena, const Handle *handle, CallBinding *binding,
                        Refusal *refusal) {
    const CType *type = binding->function->type;
    const HandleUse use = type->kind == C_SCALAR ? USE_NONE : handle_use(handle, type);
    const Type *value = value_type(type);
    binding->code = call_text(arena, binding, true);
    if (use == USE_SELF || use == USE_VALUE) {
        binding->code = arena_printf(arena, "%s = %s;", handle_passed(handle, type), binding->code);
        return true;
    }
    if (type->kind == C_VOID)
        return true;
    if (!value)
        return refuse(
            refusal, binding->function->place,
            arena_printf(arena, "its result is %s (`%s`)", kind_in_words(type), type->spelling));
    if (value->sort == SORT_POINTER && type->target->is_const)
        binding->code = arena_printf(arena, "(void *)%s", binding->code);
    add_field(binding, FIELD_RETURN, "ret", binding->function->place, value);
    return true;
}

static void *refuse_unrelated(Arena *arena, const Handle *handle, const Declaration *function,
                              Refusal *refusal) {
    return refuse(refusal, function->place, arena_printf(arena, "it takes no `%s`", handle->self));
}

const CallBinding *bind_operation(Arena *arena, const Handle *handle, const Declaration *function,
                                  guint32 sized, Refusal *refusal) {
    const size_t self = handle_parameter(handle, function);
    if (self == function->n_parameters)
        return refuse_unrelated(arena, handle, function, refusal);
    if (function->variadic)
        return refuse(refusal, function->place, "it takes a variable number of arguments");
    if (function->n_parameters > FIELDS_MAX)
        return refuse(refusal, function->place,
                      arena_printf(arena, "it has more than %d parameters", FIELDS_MAX));
    CallBinding *binding = binding_new(arena, function);
    for (size_t i = 0; i < function->n_parameters; i++)
        if (i == self)
            pass(binding, handle_passed(handle, function->parameters[i].type));
        else if (sized >> i & 1)
            bind_bytes(arena, binding, i++);
        else if (!bind_parameter(arena, handle, binding, i, refusal))
            return NULL;
    return bind_result(arena, handle, binding, refusal) ? binding : NULL;
}

/* Passes the object at parameter `self`, if that is one, and `further` for the rest. */
static CallBinding *bind_further(Arena *arena, const Handle *handle, const Declaration *function,
                                 size_t self, const GPtrArray *further, Refusal *refusal) {
    const size_t wanted = function->n_parameters - (self < function->n_parameters);
    if (further->len < wanted || (further->len > wanted && !function->variadic))
        return refuse(refusal, function->place,
                      arena_printf(arena, "it takes %zu further argument%s, and is given %u",
                                   wanted, wanted == 1 ? "" : "s", further->len));
    CallBinding *binding = binding_new(arena, function);
    for (size_t i = 0, next = 0; i < function->n_parameters || next < further->len; i++)
        pass(binding, i == self && i < function->n_parameters
                          ? handle_passed(handle, function->parameters[i].type)
                          : g_ptr_array_index(further, next++));
    binding->code = call_text(arena, binding, false);
    if (function->variadic)
        binding->prototype = (Prototype){0};
    return binding;
}

/* The built-in functions need no header, and are there in any dialect. */
static const char *allocation_text(Arena *arena, const Handle *handle, CreateOptions options) {
    const bool dirty = options.dirty;
    if (options.room) /* An element is taken to be no larger than two pointers. */
        return arena_printf(arena, "self = calloc(1, sizeof *self + %zu * 2 * sizeof(void *));\n",
                            options.room);
    const bool is_overaligned = handle->object->align > (long long)alignof(max_align_t);
    const char *size = arena_printf(arena, "%lld * sizeof *self", handle->length);
    const char *memory =
        is_overaligned
            ? arena_printf(arena, "__builtin_aligned_alloc(%lld, %s)", handle->object->align, size)
            : arena_printf(arena, "calloc(%lld, sizeof *self)", handle->length);
    if (!is_overaligned && !dirty)
        return arena_printf(arena, "self = %s;\n", memory);
    return arena_printf(arena, "self = %s;\n__builtin_memset(self, %s, %s);\n", memory,
                        dirty ? "0xa5" : "0", size);
}

/* Puts memory for the object in `self`, prepared as `options` say, and then runs
 * `statement`, unless that is "". */
static CallBinding *allocate(Arena *arena, const Handle *handle, CallBinding *binding,
                             const char *statement, CreateOptions options, Refusal *refusal) {
    if (!handle_has_size(handle) && !options.room)
        return refuse(refusal, (Place){0},
                      arena_printf(arena,
                                   "the caller must provide the memory of a `%s`, and the header "
                                   "does not fix its size; add a function that allocates one",
                                   handle->name));
    const char *allocation = allocation_text(arena, handle, options);
    binding->allocates = true;
    binding->code =
        arena_printf(arena, "%s%s%sreturn self;", allocation, statement, *statement ? ";\n" : "");
    return binding;
}

CallBinding *bind_create(Arena *arena, const Handle *handle, const Declaration *function,
                         const GPtrArray *further, CreateOptions options, Refusal *refusal) {
    if (!function)
        return allocate(arena, handle, binding_new(arena, NULL), "", (CreateOptions){0}, refusal);
    size_t self = handle_parameter(handle, function);
    HandleUse given = self < function->n_parameters
                          ? handle_use(handle, function->parameters[self].type)
                          : USE_NONE;
    if (given == USE_VALUE) {
        given = USE_NONE;
        self = function->n_parameters;
    }
    const HandleUse returned = handle_use(handle, function->type);
    if (given == USE_NONE && returned != USE_SELF && returned != USE_VALUE)
        return refuse(refusal, function->place,
                      arena_printf(arena, "it neither returns nor takes a `%s`", handle->self));
    CallBinding *binding = bind_further(arena, handle, function, self, further, refusal);
    if (!binding)
        return NULL;
    if (given == USE_SELF)
        return allocate(arena, handle, binding, binding->code, options, refusal);
    if (given == USE_ADDRESS)
        binding->code = arena_printf(arena, "%s;\nreturn self;", binding->code);
    else if (returned == USE_VALUE)
        return allocate(arena, handle, binding, arena_printf(arena, "*self = %s", binding->code),
                        (CreateOptions){0}, refusal);
    return binding;
}

const CallBinding *bind_destroy(Arena *arena, const Handle *handle, const CallBinding *create,
                                const Declaration *function, const GPtrArray *further,
                                Refusal *refusal) {
    if (!function) {
        CallBinding *binding = binding_new(arena, NULL);
        binding->code = create->allocates ? "free(self)" : NULL;
        return binding;
    }
    const size_t self = handle_parameter(handle, function);
    if (self == function->n_parameters)
        return refuse_unrelated(arena, handle, function, refusal);
    CallBinding *binding = bind_further(arena, handle, function, self, further, refusal);
    if (binding && create->allocates)
        binding->code = arena_printf(arena, "%s;\nfree(self);", binding->code);
    return binding;
}
