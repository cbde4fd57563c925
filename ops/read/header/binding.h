/* Works out, from a function's declaration, the C that calls it as an operation, `create` or
 * `destroy`. */
#pragma once

#include "ops/read/header/handle.h"

typedef struct {
    const Declaration *function; /* NULL for a `create` or `destroy` that only manages memory */
    const char *code;            /* NULL for a `destroy` with nothing to do */
    Prototype prototype;
    bool allocates; /* of a `create`: the object is in memory that `destroy` must free */
    /* Of an operation. */
    Field fields[FIELDS_MAX];
    FieldRole roles[FIELDS_MAX];
    size_t n_fields;
} CallBinding;

/* Why a function cannot be called: "`x` is a floating-point number". */
typedef struct {
    Place place;
    const char *reason;
} Refusal;

/* These return NULL and set *refusal if they cannot. What they make lives in `arena`. */

const CallBinding *bind_operation(Arena *arena, const Handle *handle, const Declaration *function,
                                  Refusal *refusal);
/* `further` holds C text for each parameter but the object. With no function, the object is zeroed
 * memory. With `dirty`, a function that initialises the object finds it full of a pattern, as on a
 * caller's stack. */
const CallBinding *bind_create(Arena *arena, const Handle *handle, const Declaration *function,
                               const GPtrArray *further, bool dirty, Refusal *refusal);
/* With no function, it only frees what `create` allocated. */
const CallBinding *bind_destroy(Arena *arena, const Handle *handle, const CallBinding *create,
                                const Declaration *function, const GPtrArray *further,
                                Refusal *refusal);

/* Whether a parameter of this type is an output. */
bool binds_as_output(const CType *type);

/* The name that parameter `index` has in models: its own, unless that is missing or reserved. */
const char *parameter_name(Arena *arena, const Declaration *function, size_t index);
