/* A way to pass one parameter of a function, or to read its result: the parts from which
 * variants.c puts whole calls together. */
#pragma once

#include "ops/read/header/proposal.h"

/* The function that is being called, and how. */
typedef struct {
    const Library *library;
    Arena *arena;
    CallConvention convention;
    const Declaration *function;
    const char *name; /* less its prefix */
} Callee;

enum { PART_FIELDS_MAX = 2 };

/* Any of its texts may be NULL. */
typedef struct {
    /* Of a parameter: the C that is passed for it, and for the next if that is its length. */
    const char *values[2];
    /* Of a result: the C for `ret`, over RESULT_NAME. */
    const char *returned;
    Field fields[PART_FIELDS_MAX];
    FieldRole roles[PART_FIELDS_MAX];
    size_t n_fields;
    const char *before, *after; /* statements around the call, each ending in a line break */
    const char *guard, *requirement, *must_write;
    bool is_plain, sees_null_only, must_give_item, competes; /* as in CallVariant */
    bool is_hash;       /* it is the hash of the first argument */
    bool replaces_self; /* the result does */
} CallPart;

/* The variable that holds what the function returned. */
#define RESULT_NAME "returned"

static inline CallPart part_with(CallPart part, FieldRole role, const char *name,
                                 const Type *type) {
    part.roles[part.n_fields] = role;
    part.fields[part.n_fields++] = (Field){.name = name, .type = type};
    return part;
}

static inline void parts_add(GArray *parts, CallPart part) {
    g_array_append_val(parts, part);
}

/* `name`, with `_` added until it is no parameter's name and no word of the language. */
const char *unused_name(const Callee *callee, const char *name);

/* These append the ways (CallPart), the likeliest first, to pass the parameter at `index`; to read
 * the result; and to read the variable `variable`, of this type, into the output `name`. */
void propose_passing(const Callee *callee, size_t index, GArray *parts);
void propose_result(const Callee *callee, GArray *parts);
void propose_output(const Callee *callee, const char *variable, const CType *type, const char *name,
                    GArray *parts);
