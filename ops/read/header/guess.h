/* Guesses, from names and types alone, how to drive the structure in a header with no tags. */
#pragma once

#include "ops/read/header/binding.h"

typedef struct {
    const char *name;
    const CallBinding *binding;
} GuessedOperation;

typedef struct {
    const Declaration *function;
    const char *reason;
} Omission;

typedef struct {
    const Unit *unit;
    Handle handle;
    const CallBinding *create, *destroy;
    bool invented_arguments; /* `create` takes arguments, and they were made up */
    GPtrArray *operations;   /* of GuessedOperation *; at least one */
    GPtrArray *left_out;     /* of Omission *: the header's other functions */
} Guess;

/* Takes the type called `type`, or with NULL the one that has most operations. The guess lives in
 * the input's arena. With a `type`, functions that do not concern it are not even left out. */
const Guess *guess_structure(const Input *input, const Unit *unit, const char *type,
                             GError **error);
