/* A Servois file, as it is written. Its sorts are checked only once there is a solver: see
 * semantics.h. */
#pragma once

#include "ops/lang/description.h"
#include "ops/read/servois/sexp.h"

/* A field of the state, an argument or a result. */
typedef struct {
    const char *name;
    Place place;
    const Sexp *sort;
} Declared;

typedef struct {
    GPtrArray *fields;       /* of Declared *, in the order of the operation's fields */
    const Sexp *requirement; /* or NULL */
    const Sexp *ensures;
} Method;

struct Relational {
    GPtrArray *state;   /* of Declared * */
    GPtrArray *methods; /* of Method *, one for each operation */
    /* Each may be NULL. The preamble is a list of commands. */
    const Sexp *preamble, *states_equal, *precondition, *postcondition;
};

static inline const Declared *declared_at(const GPtrArray *list, size_t index) {
    return g_ptr_array_index(list, index);
}

/* NULL if none has this name. */
static inline const Declared *declared_find(const GPtrArray *list, const char *name) {
    LIST_FOR_EACH (const Declared, declared, list)
        if (g_str_equal(declared->name, name))
            return declared;
    return NULL;
}

static inline const Method *method_of(const Description *description, const Operation *op) {
    return g_ptr_array_index(description->relational->methods, op->index);
}
