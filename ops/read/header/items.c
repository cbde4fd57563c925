#include "ops/read/header/items.h"

#include "ops/read/header/naming.h"

const Type *item_number_type(void) {
    return type_named("uint16_t", false);
}

const Type *item_type(Arena *arena, ItemStyle style) {
    const Type *integer = type_named("int", false);
    const Field entry[] = {{.name = "key", .type = integer}, {.name = "value", .type = integer}};
    switch (style) {
    case ITEMS_POINTERS:
        return type_named("pointer", false);
    case ITEMS_ORDERED:
        return item_number_type();
    case ITEMS_INTEGERS:
        return integer;
    case ITEMS_ENTRIES:
        return type_record(arena, entry, G_N_ELEMENTS(entry));
    }
    g_assert_not_reached();
}

static bool points_to_record(const CType *type, const char *record) {
    return type->target && g_strcmp0(type->target->record, record) == 0;
}

bool is_item_pointer(const Library *library, const CType *type) {
    if (!c_is_opaque(type) || handle_is_other(&library->handle, type))
        return false;
    if (!type->target->record)
        return true;
    LIST_FOR_EACH (const Declaration, function, library->functions) {
        if (handle_in(&library->handle, function, false))
            continue;
        for (size_t i = 0; i < function->n_parameters; i++)
            if (points_to_record(function->parameters[i].type, type->target->record))
                return false;
    }
    return true;
}

bool is_node_pointer(const Library *library, const CType *type) {
    return library->node && points_to_record(type, library->node->record);
}

/* `put(key, count)` and `insert(item, index)` have no length, but `write(data, wanted)` does. */
bool is_length_of(const Parameter *pointer, const Parameter *next) {
    if (!pointer || !next || !c_points_to_bytes(pointer->type) || !c_is_integer(next->type))
        return false;
    if (!*next->name)
        return g_str_equal(next->type->scalar->name, "size_t") ||
               (!c_points_to(pointer->type, C_VOID) && !pointer->type->target->is_char);
    if (name_mentions(next->name, WORDS("len", "size", "bytes")) ||
        name_has_word(next->name, WORDS("sz")))
        return true;
    const bool is_text = pointer->type->target->is_char && pointer->type->target->is_const;
    const bool is_data =
        name_has_word(pointer->name,
                      WORDS("buf", "buff", "buffer", "bytes", "bts", "src", "dst", "dest")) ||
        (!is_text && name_has_word(pointer->name, WORDS("data")) && !pointer->type->typedefs->len);
    if (name_is_index(next->name) ||
        name_has_word(next->name, WORDS("priority", "prio", "value", "val", "key", "hash", "flags",
                                        "id", "timeout", "type")))
        return false;
    return is_data ||
           (g_str_equal(next->name, "n") && g_str_equal(next->type->scalar->name, "size_t"));
}

bool names_content(const char *name) {
    return name_has_word(name, WORDS("key", "k", "value", "val", "v", "item", "data", "elem",
                                     "element", "payload", "priority")) &&
           !name_has_word(name, WORDS("len", "length", "size", "hash", "set"));
}

const Declaration *record_maker(const Library *library, const CType *record) {
    LIST_FOR_EACH (const Declaration, function, library->functions)
        if (function->n_parameters == 1 && c_points_to(function->parameters[0].type, C_VOID) &&
            points_to_record(function->type, record->record) &&
            name_has_word(function->name, WORDS("new", "create", "alloc", "make")))
            return function;
    return NULL;
}

const Declaration *record_initialiser(const Library *library, const CType *record) {
    LIST_FOR_EACH (const Declaration, function, library->functions) {
        const CType *first = function->n_parameters ? function->parameters[0].type : NULL;
        if (first && points_to_record(first, record->record) && !first->target->is_const &&
            (function->n_parameters == 1 || !handle_in(&library->handle, function, false)) &&
            name_has_word(function->name, WORDS("init", "initialize", "default", "defaults")))
            return function;
    }
    return NULL;
}
