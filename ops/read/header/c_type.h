/* A C type as a header declares it. */
#pragma once

#include "ops/lang/type.h"

typedef enum {
    C_VOID,
    C_SCALAR, /* bool, an integer of at most 64 bits, or an enum */
    C_FLOATING,
    C_POINTER,
    C_ARRAY,
    C_RECORD, /* a struct, a union or an atomic */
    C_FUNCTION,
    C_OTHER,
} CKind;

typedef struct CType CType;

/* A parameter of a function, or a member of a record. */
typedef struct {
    const char *name; /* "" if it has none */
    Place place;
    const CType *type;
} Parameter;

struct CType {
    CKind kind;
    const char *spelling; /* as written */
    bool is_const;
    GPtrArray *typedefs;   /* the names that it goes by, from the one written inwards */
    const Type *scalar;    /* of a C_SCALAR */
    bool is_char;          /* of a C_SCALAR: plain `char` */
    const char *record;    /* of a C_RECORD: the same under every typedef */
    bool open_ended;       /* of a C_RECORD: its last member is an array of no fixed length */
    const CType *result;   /* of a C_FUNCTION */
    const GArray *members; /* of Parameter: those of a C_RECORD, or a C_FUNCTION's parameters */
    const CType *target;   /* of a C_POINTER or C_ARRAY */
    long long length;      /* of a C_ARRAY; negative if not given */
    long long size, align; /* negative if the type is incomplete */
};

static inline const Parameter *c_member(const CType *type, size_t index) {
    return &g_array_index(type->members, Parameter, index);
}

static inline bool c_is_integer(const CType *type) {
    return type->scalar && type->scalar->sort == SORT_INT && !type->scalar->members;
}

static inline bool c_points_to(const CType *type, CKind kind) {
    return type->target && type->target->kind == kind;
}

/* The function that a parameter of this type calls back, or NULL. */
static inline const CType *c_callback(const CType *type) {
    return type->kind == C_FUNCTION ? type : c_points_to(type, C_FUNCTION) ? type->target : NULL;
}

/* Whether it is a `void *`, or points to a struct that is not defined. */
static inline bool c_is_opaque(const CType *type) {
    const CType *target = type->target;
    return target && (target->kind == C_VOID || (target->kind == C_RECORD && target->size < 0));
}

/* Whether it is a `void *`, or points to a type of one byte. */
static inline bool c_points_to_bytes(const CType *type) {
    return c_points_to(type, C_VOID) ||
           (type->target && c_is_integer(type->target) && type->target->size == 1);
}

static inline bool c_is_callback(const CType *type) {
    return c_callback(type) != NULL;
}

static inline bool links_to_itself(const CType *record) {
    ARRAY_FOR_EACH (const Parameter, member, record->members)
        if (member->type->target && g_strcmp0(member->type->target->record, record->record) == 0)
            return true;
    return false;
}
