#include "ops/read/header/callbacks.h"

#include "ops/read/header/naming.h"
#include "ops/toolchain/c_snippet.h"

#include <string.h>

static size_t count_pointers(const CType *signature) {
    size_t count = 0;
    ARRAY_FOR_EACH (const Parameter, parameter, signature->members)
        count += parameter->type->target != NULL;
    return count;
}

static bool allocates(const Parameter *parameter) {
    const CType *signature = c_callback(parameter->type);
    if (!signature || signature->result->kind == C_VOID ||
        parameter_mentions(parameter, WORDS("dealloc")))
        return false;
    return parameter_mentions(parameter, WORDS("alloc")) ||
           (signature->result->target && signature->members->len == 1 &&
            count_pointers(signature) == 0);
}

/* An allocator's functions stand together; a destructor of items is apart, or named for them. */
static bool frees_memory(const Parameter *parameters, size_t count, size_t index) {
    enum { NEAR = 2 };
    if (parameter_mentions(&parameters[index],
                           WORDS("elem", "elfree", "item", "key", "val", "data")))
        return false;
    for (size_t i = index > NEAR ? index - NEAR : 0; i < MIN(count, index + NEAR + 1); i++)
        if (allocates(&parameters[i]))
            return true;
    return false;
}

static bool hashes(const Parameter *parameter) {
    const CType *signature = c_callback(parameter->type);
    if (!signature || !c_is_integer(signature->result) || signature->members->len == 0 ||
        parameter_mentions(parameter, WORDS("eq", "cmp", "compar")))
        return false;
    return count_pointers(signature) <= 1
               ? parameter_mentions(parameter, WORDS("hash")) || signature->result->scalar->min == 0
               : strcasestr(parameter->name, "hash") != NULL;
}

static CallbackRole comparison_role(const Parameter *parameters, size_t count, size_t index) {
    const Parameter *parameter = &parameters[index];
    bool beside_hash = false;
    for (size_t i = 0; i < count; i++)
        beside_hash |= hashes(&parameters[i]);
    if (parameter_mentions(parameter, WORDS("equal", "match")) ||
        name_has_word(parameter->name, WORDS("eq")))
        return CALLBACK_EQUAL;
    if (c_callback(parameter->type)->result->scalar->min == 0)
        return beside_hash ? CALLBACK_EQUAL : CALLBACK_LESS;
    if (parameter_mentions(parameter, WORDS("less")))
        return CALLBACK_LESS;
    return beside_hash && !parameter_mentions(parameter, WORDS("cmp", "compar")) ? CALLBACK_EQUAL
                                                                                 : CALLBACK_COMPARE;
}

CallbackRole callback_role(const Parameter *parameters, size_t count, size_t index) {
    const Parameter *parameter = &parameters[index];
    const CType *signature = c_callback(parameter->type);
    if (allocates(parameter))
        return parameter_mentions(parameter, WORDS("realloc")) ? CALLBACK_REALLOCATE
                                                               : CALLBACK_ALLOCATE;
    if (signature->result->kind == C_VOID)
        return frees_memory(parameters, count, index) ? CALLBACK_FREE : CALLBACK_NOTHING;
    if (signature->result->target)
        return count_pointers(signature) ? CALLBACK_COPY : CALLBACK_NOTHING;
    if (hashes(parameter))
        return CALLBACK_HASH;
    return signature->result->scalar && signature->members->len >= 2
               ? comparison_role(parameters, count, index)
               : CALLBACK_NOTHING;
}

/* One callback that is being written. Its parameters are p1, p2 and so on. */
typedef struct {
    const Library *library;
    Arena *arena;
    ItemStyle style;
    const CType *signature;
} CallbackWriter;

/* A `long` that stands for the value `text` of this type; NULL if there is none. */
static const char *number_for(const CallbackWriter *writer, const char *text, const CType *type) {
    Arena *arena = writer->arena;
    if (type->scalar)
        return arena_printf(arena, "(long)%s", text);
    if (type->target && type->target->is_char)
        return arena_printf(arena, "spex_text_digest(%s)", text);
    if (c_is_opaque(type) && items_are_copied(writer->style))
        return arena_printf(arena, "(%s ? *(const int *)%s : 0)", text, text);
    if (c_is_opaque(type) || is_node_pointer(writer->library, type))
        return arena_printf(arena, "spex_item_number(%s)", text);
    const char *inner =
        type->target ? number_for(writer, arena_printf(arena, "*%s", text), type->target) : NULL;
    return inner ? arena_printf(arena, "(%s ? %s : 0)", text, inner) : NULL;
}

static void add_contents(const CallbackWriter *writer, const char *text, const CType *record,
                         GPtrArray *numbers) {
    ARRAY_FOR_EACH (const Parameter, member, record->members) {
        const char *number = number_for(
            writer, arena_printf(writer->arena, "%s->%s", text, member->name), member->type);
        if (number && names_content(member->name))
            g_ptr_array_add(numbers, (char *)number);
    }
}

/* A number for each value that the callback is given; with `const_only`, behind const pointers. */
static GPtrArray *numbers_of(const CallbackWriter *writer, bool const_only) {
    Arena *arena = writer->arena;
    GPtrArray *numbers = arena_list(arena);
    const size_t count = writer->signature->members->len;
    for (size_t i = 0; i < count; i++) {
        const CType *type = c_member(writer->signature, i)->type;
        const char *name = arena_printf(arena, "p%zu", i + 1),
                   *number = number_for(writer, name, type);
        if (const_only && !(type->target && type->target->is_const))
            continue;
        if (writer->library->has_sized_keys && c_points_to_bytes(type) && i + 1 < count &&
            c_is_integer(c_member(writer->signature, i + 1)->type))
            number = arena_printf(arena, "spex_digest(%s, p%zu)", name, ++i + 1);
        if (number)
            g_ptr_array_add(numbers, (char *)number);
        else if (c_points_to(type, C_RECORD))
            add_contents(writer, name, type->target, numbers);
    }
    return numbers;
}

/* User data may come before the keys, but is seldom const. */
static const char *key_number(const CallbackWriter *writer, size_t index, size_t keys) {
    const GPtrArray *numbers = numbers_of(writer, true);
    if (numbers->len < keys)
        numbers = numbers_of(writer, false);
    return index < numbers->len ? g_ptr_array_index(numbers, index) : "0";
}

/* The first pointer that is not NULL, since spex passes NULL for user data. */
static const char *block_text(const CallbackWriter *writer) {
    const char *text = NULL;
    for (size_t i = writer->signature->members->len; i-- > 0;)
        if (c_member(writer->signature, i)->type->target)
            text = text
                       ? arena_printf(writer->arena, "p%zu ? (void *)p%zu : %s", i + 1, i + 1, text)
                       : arena_printf(writer->arena, "(void *)p%zu", i + 1);
    return text ? text : "(void *)p1";
}

/* The product of the sizes, or just the last. */
static const char *size_text(const CallbackWriter *writer, bool last_only) {
    const char *text = NULL;
    for (size_t i = 0; i < writer->signature->members->len; i++)
        if (c_is_integer(c_member(writer->signature, i)->type))
            text = text && !last_only ? arena_printf(writer->arena, "%s * p%zu", text, i + 1)
                                      : arena_printf(writer->arena, "p%zu", i + 1);
    return text ? text : "1";
}

static const char *visit_body(const CallbackWriter *writer, bool answer) {
    GPtrArray *numbers = numbers_of(writer, false);
    for (size_t i = 0; writer->style == ITEMS_ENTRIES && i < writer->signature->members->len; i++)
        if (c_is_opaque(c_member(writer->signature, i)->type))
            g_ptr_array_add(
                numbers,
                arena_printf(writer->arena, "(p%zu ? ((const int *)p%zu)[1] : 0)", i + 1, i + 1));
    g_ptr_array_add(numbers, numbers->len ? NULL : "0");
    g_ptr_array_add(numbers, NULL);
    g_autofree char *list = g_strjoinv(", ", (char **)numbers->pdata);
    const CType *result = writer->signature->result;
    return arena_printf(writer->arena, "const long entry[] = {%s};\n    spex_visit(entry);%s", list,
                        result->kind == C_VOID      ? ""
                        : answer && !result->target ? "\n    return 1;"
                                                    : "\n    return 0;");
}

static const char *body_of(const CallbackWriter *writer, CallbackRole role) {
    Arena *arena = writer->arena;
    const char *result = writer->signature->result->spelling;
    const char *x = key_number(writer, 0, role == CALLBACK_HASH ? 1 : 2),
               *y = key_number(writer, 1, 2);
    switch (role) {
    case CALLBACK_HASH:
        return arena_printf(arena, "return (%s)spex_hash(%s);", result, x);
    case CALLBACK_COMPARE:
        return arena_printf(arena, "return spex_compare(%s, %s);", x, y);
    case CALLBACK_COMPARE_REVERSED:
        return arena_printf(arena, "return spex_compare(%s, %s);", y, x);
    case CALLBACK_EQUAL:
    case CALLBACK_LESS:
        return arena_printf(arena, "return %s %s %s;", x, role == CALLBACK_LESS ? "<" : "==", y);
    case CALLBACK_ALLOCATE:
        return arena_printf(arena, "return (%s)calloc(1, %s);", result, size_text(writer, false));
    case CALLBACK_REALLOCATE:
        return arena_printf(arena, "return (%s)realloc(%s, %s);", result, block_text(writer),
                            size_text(writer, true));
    case CALLBACK_FREE:
        return arena_printf(arena, "free(%s);", block_text(writer));
    case CALLBACK_COPY:
        return arena_printf(arena, "return %s;", block_text(writer));
    case CALLBACK_NOTHING:
        return writer->signature->result->kind == C_VOID ? "return;" : "return 0;";
    case CALLBACK_VISIT_FALSE:
    case CALLBACK_VISIT_TRUE:
        return visit_body(writer, role == CALLBACK_VISIT_TRUE);
    }
    g_assert_not_reached();
}

/* "const void *p1". A type that surrounds its name, as a function's does, goes in __typeof__. */
static void append_declaration(GString *out, const CType *type, const char *name) {
    const char *spelling = type->spelling;
    if (strpbrk(spelling, "(["))
        g_string_append_printf(out, "__typeof__(%s) %s", spelling, name);
    else
        g_string_append_printf(out, "%s%s%s", spelling, g_str_has_suffix(spelling, "*") ? "" : " ",
                               name);
}

static const char *definition_of(const CallbackWriter *writer, const char *name,
                                 CallbackRole role) {
    GString *out = g_string_new("static ");
    append_declaration(out, writer->signature->result, name);
    g_string_append(out, writer->signature->members->len ? "(" : "(void");
    for (size_t i = 0; i < writer->signature->members->len; i++)
        append_declaration(g_string_append(out, i ? ", " : ""),
                           c_member(writer->signature, i)->type,
                           arena_printf(writer->arena, "p%zu", i + 1));
    g_string_append_printf(out, ") {\n    %s\n}\n", body_of(writer, role));
    return arena_finish(writer->arena, out);
}

const char *callback_name(const Library *library, ItemStyle style, const CType *signature,
                          CallbackRole role) {
    static const char *const stems[] = {
        [CALLBACK_HASH] = "hash_key",           [CALLBACK_COMPARE] = "compare_keys",
        [CALLBACK_EQUAL] = "keys_equal",        [CALLBACK_LESS] = "key_less",
        [CALLBACK_ALLOCATE] = "get_memory",     [CALLBACK_REALLOCATE] = "resize_memory",
        [CALLBACK_FREE] = "free_memory",        [CALLBACK_COPY] = "same_item",
        [CALLBACK_NOTHING] = "do_nothing",      [CALLBACK_VISIT_FALSE] = "note_entry",
        [CALLBACK_VISIT_TRUE] = "accept_entry", [CALLBACK_COMPARE_REVERSED] = "reversed_order"};
    Arena *arena = library->arena;
    const CallbackWriter writer = {library, arena, style, signature};
    const char *name = arena_printf(arena, "made_up_%s", stems[role]),
               *key = definition_of(&writer, name, role);
    size_t namesakes = 0;
    LIST_FOR_EACH (const Callback, old, library->callbacks) {
        if (g_str_equal(old->key, key))
            return old->name;
        namesakes += g_str_has_prefix(old->name, name) ? 1 : 0;
    }
    Callback *callback = arena_alloc(arena, Callback, 1);
    callback->name = namesakes ? arena_printf(arena, "%s_%zu", name, namesakes + 1) : name;
    callback->text = definition_of(&writer, callback->name, role);
    callback->key = key;
    g_ptr_array_add(library->callbacks, callback);
    return callback->name;
}

const char *callbacks_mentioned(Arena *arena, const GPtrArray *callbacks, const char *code) {
    GString *out = g_string_new(NULL);
    LIST_FOR_EACH (const Callback, callback, callbacks)
        if (c_snippet_mentions(code, callback->name))
            g_string_append(out, callback->text);
    const char *text = arena_finish(arena, out);
    return *text ? text : NULL;
}
