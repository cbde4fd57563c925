/* Calls, and scripts of them. */
#pragma once

#include "ops/lang/description.h"

typedef struct {
    const Operation *op;
    Value values[FIELDS_MAX]; /* one for each of op->fields: arguments, then results */
} Call;

bool call_same_results(const Call *one, const Call *other);
/* "put(1, 2)" */
void call_print(GString *out, const Call *call);
/* "true", or "true, value = 5"; nothing if the operation has no results. */
void call_print_results(GString *out, const Call *call);

/* Calls on one object, from `create` on. */
typedef struct {
    const Operation *op;
    size_t first_value;
} PackedCall;

/* Most calls use few of FIELDS_MAX values, and audits hold many calls. The members are here only so
 * that the two inline functions below can read them. */
typedef struct Script {
    PackedCall *calls;
    Value *values;
    size_t n_calls, n_values, calls_room, values_room;
} Script;

Script *script_new(void);
Script *script_copy(const Script *script);
void script_free(Script *script);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(Script, script_free)

static inline size_t script_length(const Script *script) {
    return script->n_calls;
}

void script_append(Script *script, const Call *call);
void script_extend(Script *script, const Script *more);
void script_truncate(Script *script, size_t length);
Call script_get(const Script *script, size_t index);
/* `call` must be of the operation that is there already. */
void script_set(Script *script, size_t index, const Call *call);

/* A call where it lies in its script, until the script grows: for loops that copying would slow. */
typedef struct {
    const Operation *op;
    Value *values;
} CallInPlace;

static inline CallInPlace script_at(const Script *script, size_t index) {
    g_assert(index < script->n_calls);
    const PackedCall *packed = &script->calls[index];
    return (CallInPlace){packed->op, script->values + packed->first_value};
}

/* For storing: the calls and their arguments, as in "put 1 2;get 1". */
char *script_encode(const Script *script);
/* NULL if the text does not fit the description's operations and types. */
Script *script_decode(const Description *description, const char *text);
