/* Writes the callbacks that a library asks for, in C, over spex's own items. */
#pragma once

#include "ops/read/header/items.h"

typedef enum {
    CALLBACK_HASH,
    CALLBACK_COMPARE, /* negative, 0 or positive */
    CALLBACK_COMPARE_REVERSED,
    CALLBACK_EQUAL,
    CALLBACK_LESS,
    CALLBACK_ALLOCATE,
    CALLBACK_REALLOCATE,
    CALLBACK_FREE, /* of what CALLBACK_ALLOCATE gave */
    CALLBACK_COPY,
    CALLBACK_NOTHING, /* such as a destructor of items, which are spex's */
    /* These tell spex_visit of their arguments, and return false or true. */
    CALLBACK_VISIT_FALSE,
    CALLBACK_VISIT_TRUE,
} CallbackRole;

typedef struct {
    const char *name, *text;
    const char *key; /* the text but for the name */
} Callback;

/* What parameters[index], a callback, seems to be for, by its name, its type and the `count`
 * parameters or members around it. */
CallbackRole callback_role(const Parameter *parameters, size_t count, size_t index);

static inline bool callback_compares(CallbackRole role) {
    return role == CALLBACK_COMPARE || role == CALLBACK_EQUAL || role == CALLBACK_LESS;
}

/* The name of such a function of this C_FUNCTION type. It is added to library->callbacks. */
const char *callback_name(const Library *library, ItemStyle style, const CType *signature,
                          CallbackRole role);

/* The definitions of those callbacks that `code` mentions; NULL if there are none. */
const char *callbacks_mentioned(Arena *arena, const GPtrArray *callbacks, const char *code);
