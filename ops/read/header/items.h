/* What a container with no description is given to hold, where its header says only `void *`. */
#pragma once

#include "ops/read/header/handle.h"

typedef enum {
    ITEMS_POINTERS, /* spex's pointers, which are equal or not */
    ITEMS_ORDERED,  /* the same, known by their numbers, in whose order a callback puts them */
    ITEMS_INTEGERS, /* an int, which the container copies */
    ITEMS_ENTRIES,  /* a key and a value, which it copies; callbacks look at the key */
} ItemStyle;

static inline bool items_are_copied(ItemStyle style) {
    return style == ITEMS_INTEGERS || style == ITEMS_ENTRIES;
}

/* What the way in which the object was made means for calling its functions. */
typedef struct {
    ItemStyle style;
    bool compares, hashes; /* it was given such callbacks */
    bool starts_null;      /* `self` begins as NULL, as a linked list does */
} CallConvention;

/* What is known of a library while ways to call it are being proposed. */
typedef struct {
    Arena *arena;
    Handle handle;
    const GPtrArray *functions; /* of Declaration *: all that the header offers */
    const CType *node;          /* a record that callers own and link into the object; or NULL */
    bool has_sized_keys;        /* what is inserted is a pointer with its length */
    GPtrArray *callbacks;       /* of Callback *: see callbacks.h */
} Library;

/* The type of an item as a description has it. */
const Type *item_type(Arena *arena, ItemStyle style);
/* The type by which a description knows a node, or an item that is ordered: its number. */
const Type *item_number_type(void);

/* Whether a pointer of this type can be one of spex's items. One to a struct that the library has
 * functions for cannot. */
bool is_item_pointer(const Library *library, const CType *type);
bool is_node_pointer(const Library *library, const CType *type);

/* Whether `next` may be the length of what `pointer` points at. Both may be NULL. */
bool is_length_of(const Parameter *pointer, const Parameter *next);

/* Whether a member or a function of this name gives what a node holds, and not how it is linked. */
bool names_content(const char *name);

/* The library's function that makes a new `record` around an item; and the one that sets a record
 * up, or to its defaults. NULL if it has none. */
const Declaration *record_maker(const Library *library, const CType *record);
const Declaration *record_initialiser(const Library *library, const CType *record);
