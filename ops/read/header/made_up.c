#include "ops/read/header/made_up.h"

#include "ops/read/header/callbacks.h"
#include "ops/read/header/naming.h"

enum { STRUCT_DEPTH_MAX = 2 }; /* a configuration may point to an allocator, and no further */

typedef struct {
    const Library *library;
    Arena *arena;
    ArgumentGuess guess;
    GString *before;
    MadeUpArguments made;
    bool copies_items, orders; /* what the first of two passes finds, for the second */
    size_t structs;
} ArgumentMaker;

static bool is_item_size(const Parameter *parameter) {
    static const char *const items[] = {"el",   "item",  "obj",    "member", "entry",
                                        "data", "value", "record", NULL};

    return c_is_integer(parameter->type) &&
           (name_has_word(parameter->name, WORDS("esize", "esz", "width", "stride")) ||
            (name_mentions(parameter->name, WORDS("size", "sz", "length")) &&
             name_mentions(parameter->name, items) &&
             !name_mentions(parameter->name, WORDS("max"))));
}

static const char *integer_for(ArgumentMaker *maker, const Parameter *parameter) {
    if (is_item_size(parameter)) {
        maker->copies_items = true;
        return maker->made.convention.style == ITEMS_ENTRIES ? "2 * sizeof(int)" : "sizeof(int)";
    }
    if (parameter_mentions(parameter, WORDS("key")) && parameter_is_size(parameter))
        return "sizeof(void *)";
    const bool is_size = parameter_is_size(parameter);
    if (!is_size && parameter_mentions(parameter, WORDS("flag", "opt", "mode", "seed", "init",
                                                        "value", "start", "intptr", "now")))
        return "0";
    if (parameter_mentions(parameter, WORDS("func", "hashes")))
        return "3";
    const Number value =
        MIN(is_size ? maker->guess.size : maker->guess.unnamed, parameter->type->scalar->max);
    maker->made.has_size |= value == maker->guess.size;
    return arena_strdup(maker->arena, number_text(value).digits);
}

static const char *callback_for(ArgumentMaker *maker, const Parameter *parameters, size_t count,
                                size_t index) {
    CallbackRole role = callback_role(parameters, count, index);
    CallConvention *convention = &maker->made.convention;
    maker->orders |= role == CALLBACK_COMPARE || role == CALLBACK_LESS;
    if (maker->guess.swap_comparison && callback_compares(role))
        role = role == CALLBACK_EQUAL ? CALLBACK_COMPARE : CALLBACK_EQUAL;
    convention->compares |= callback_compares(role);
    convention->hashes |= role == CALLBACK_HASH;
    return callback_name(maker->library, convention->style, c_callback(parameters[index].type),
                         role);
}

static const char *value_for(ArgumentMaker *maker, const Parameter *parameters, size_t count,
                             size_t index, int depth);

/* The defaults leave unset what only the caller knows, such as how to compare. */
static void append_defaults(ArgumentMaker *maker, GString *out, const char *name,
                            const CType *record, const Declaration *initialiser, int depth) {
    g_string_append_printf(out, "%s(&%s", initialiser->name, name);
    for (size_t i = 1; i < initialiser->n_parameters; i++)
        g_string_append_printf(
            out, ", %s",
            value_for(maker, initialiser->parameters, initialiser->n_parameters, i, depth));
    g_string_append(out, ");\n");
    for (size_t i = 0; maker->guess.fill_structs && i < record->members->len; i++)
        if (c_callback(c_member(record, i)->type))
            g_string_append_printf(
                out, "%s.%s = %s;\n", name, c_member(record, i)->name,
                callback_for(maker, c_member(record, 0), record->members->len, i));
}

/* The name of a static variable, since the object may keep a pointer to it. */
static const char *struct_for(ArgumentMaker *maker, const CType *record, int depth) {
    const char *name = ++maker->structs > 1
                           ? arena_printf(maker->arena, "settings_%zu", maker->structs)
                           : "settings";
    const Declaration *initialiser = record_initialiser(maker->library, record);
    g_autoptr(GString) out = g_string_new(NULL);
    g_string_printf(out, "static %s %s;\n", record->record, name);
    if (initialiser)
        append_defaults(maker, out, name, record, initialiser, depth + 1);
    for (size_t i = 0; !initialiser && i < record->members->len; i++) {
        const Parameter *member = c_member(record, i);
        const bool assignable = *member->name && !member->type->is_const &&
                                member->type->kind != C_ARRAY && member->type->kind != C_RECORD;
        const char *value =
            assignable ? value_for(maker, c_member(record, 0), record->members->len, i, depth + 1)
                       : "0";
        if (!g_strv_contains(WORDS("0", "NULL", "false"), value))
            g_string_append_printf(out, "%s.%s = %s;\n", name, member->name, value);
    }
    g_string_append(maker->before, out->str);
    return name;
}

static bool is_lent_memory(const Parameter *parameters, size_t count, size_t index) {
    const Parameter *parameter = &parameters[index];
    if (parameter->type->target->is_const ||
        parameter_mentions(parameter, WORDS("user", "udata", "ctx", "context", "arg", "priv")))
        return false;
    return (index + 1 < count && parameter_is_size(&parameters[index + 1]) &&
            !c_is_opaque(parameter->type)) ||
           is_length_of(parameter, index + 1 < count ? parameter + 1 : NULL) ||
           parameter_mentions(parameter, WORDS("buf", "mem", "storage", "array", "pool", "slots"));
}

static const char *pointer_for(ArgumentMaker *maker, const Parameter *parameters, size_t count,
                               size_t index, int depth) {
    const CType *target = parameters[index].type->target;
    if (target->is_char && target->is_const)
        return "\"spex\"";
    if (is_lent_memory(parameters, count, index) && (target->kind == C_VOID || target->size > 0)) {
        maker->made.has_size = true;
        /* The size may count bytes, pointers or items. */
        return arena_printf(maker->arena, "calloc(%s, sizeof(%s))",
                            number_text(maker->guess.size).digits,
                            target->kind == C_VOID ? "void *" : target->spelling);
    }
    if (target->kind != C_RECORD || target->size < 0 || depth >= STRUCT_DEPTH_MAX)
        return "NULL";
    if (links_to_itself(target)) /* a stub node, which the object may come to hand out */
        return maker->guess.fill_structs
                   ? arena_printf(maker->arena, "spex_memory_for(sizeof(%s))", target->record)
                   : "NULL";
    return maker->guess.fill_structs || record_initialiser(maker->library, target)
               ? arena_printf(maker->arena, "&%s", struct_for(maker, target, depth))
               : "NULL";
}

static const char *value_for(ArgumentMaker *maker, const Parameter *parameters, size_t count,
                             size_t index, int depth) {
    const Parameter *parameter = &parameters[index];
    const CType *type = parameter->type;
    maker->made.has_pointer |= type->kind != C_SCALAR && type->kind != C_FLOATING;
    if (c_callback(type))
        return callback_for(maker, parameters, count, index);
    if (type->kind == C_FLOATING)
        return parameter_mentions(parameter, WORDS("err", "prob", "rate", "fp")) ? "0.01"
               : parameter_mentions(parameter, WORDS("grow", "exp"))             ? "2.0"
                                                                                 : "0.5";
    if (type->kind == C_RECORD)
        return struct_for(maker, type, depth);
    if (type->target)
        return pointer_for(maker, parameters, count, index, depth);
    if (c_is_integer(type))
        return integer_for(maker, parameter);
    return !type->scalar ? "0" : type->scalar->members ? type->scalar->members[0].name : "false";
}

static void make_all(ArgumentMaker *maker, const Declaration *function) {
    const size_t self = handle_parameter(&maker->library->handle, function);
    maker->made.arguments = arena_list(maker->arena);
    maker->structs = 0;
    g_string_truncate(maker->before, 0);
    for (size_t i = 0; i < function->n_parameters; i++)
        if (i != self)
            g_ptr_array_add(maker->made.arguments, (char *)value_for(maker, function->parameters,
                                                                     function->n_parameters, i, 0));
}

/* The callbacks and the size of an item depend on the style of items, and that on all of them. */
MadeUpArguments make_up_arguments(const Library *library, const Declaration *function,
                                  ArgumentGuess guess) {
    Library scratch = *library;
    scratch.callbacks = arena_list(library->arena);
    ArgumentMaker maker = {&scratch, library->arena, guess, .before = g_string_new(NULL)};
    make_all(&maker, function);
    CallConvention *convention = &maker.made.convention;
    if (maker.copies_items)
        convention->style =
            convention->compares || convention->hashes ? ITEMS_ENTRIES : ITEMS_INTEGERS;
    else if (maker.orders && !convention->hashes)
        convention->style = ITEMS_ORDERED;
    maker.library = library;
    make_all(&maker, function);
    maker.made.before = arena_finish(library->arena, maker.before);
    return maker.made;
}
