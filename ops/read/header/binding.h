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

/* For a tagged function, whose parameters each have the one meaning that docs/headers.md gives
 * them. Those whose bit is set in `sized` are pointers that the next parameter gives the length of.
 */
const CallBinding *bind_operation(Arena *arena, const Handle *handle, const Declaration *function,
                                  guint32 sized, Refusal *refusal);

/* How the memory of an object that spex allocates is prepared. */
typedef struct {
    bool dirty;  /* it is full of a pattern, as on a caller's stack, and not zeroed */
    size_t room; /* for so many elements of a flexible array member */
} CreateOptions;

/* `further` holds C text for each parameter but the object. With no function, the object is zeroed
 * memory. */
CallBinding *bind_create(Arena *arena, const Handle *handle, const Declaration *function,
                         const GPtrArray *further, CreateOptions options, Refusal *refusal);
/* With no function, it only frees what `create` allocated. */
const CallBinding *bind_destroy(Arena *arena, const Handle *handle, const CallBinding *create,
                                const Declaration *function, const GPtrArray *further,
                                Refusal *refusal);

/* Whether a parameter of this type is an output. */
bool binds_as_output(const CType *type);

/* The name that parameter `index` has in models: its own, unless that is missing or reserved. */
const char *parameter_name(Arena *arena, const Declaration *function, size_t index);

/* The parts of those, for other ways of calling. A new binding passes nothing yet. */
CallBinding *binding_new(Arena *arena, const Declaration *function);
void binding_add_field(CallBinding *binding, FieldRole role, Field field);
/* "f(self, 4)" */
const char *prototype_call_text(Arena *arena, const Prototype *prototype);
/* What a value of a type that spex cannot pass is: "a callback". */
const char *kind_in_words(const CType *type);
/* The record that stands for a struct all of whose members are scalars; NULL for any other type. */
const Type *record_of_scalars(Arena *arena, const CType *type);
/* C that makes such a struct from the record `name`. */
const char *struct_from_record(Arena *arena, const CType *type, const char *name);
