/* The handle is the C type by which a header's functions take and return the data structure. */
#pragma once

#include "ops/read/header/unit.h"

/* `self` is the declared type if that is a pointer, and otherwise points to it. */
typedef struct {
    const char *name;    /* the typedef's name, or "struct NAME" */
    const CType *object; /* what `self` points to */
    const char *self;    /* the C type of `self` */
    bool is_pointer;     /* `name` names a pointer or an array */
    long long length;    /* how many objects a caller allocates: above 1 only for an array */
    /* `self` is a bare `void *`, known only by being the first parameter, or its address. */
    bool is_positional;
} Handle;

typedef enum {
    USE_NONE,
    USE_VALUE,   /* *self */
    USE_SELF,    /* self */
    USE_ADDRESS, /* &self */
} HandleUse;

/* `type` is a record, or goes by a typedef. */
Handle handle_of(Arena *arena, const CType *type);

/* Whether a caller can allocate the object. */
static inline bool handle_has_size(const Handle *handle) {
    return handle->object->size >= 0 && !handle->object->open_ended;
}

/* Whether two handles are one type, under any names. */
bool handle_same(const Handle *one, const Handle *other);

HandleUse handle_use(const Handle *handle, const CType *type);

/* The index of the parameter that is the object, or n_parameters if there is none. */
size_t handle_parameter(const Handle *handle, const Declaration *function);

/* Whether `function` takes or returns the handle; with `by_name`, only under the handle's name. */
bool handle_in(const Handle *handle, const Declaration *function, bool by_name);

/* Whether a result, or a parameter other than the object, is of the handle's type. */
bool handle_is_other(const Handle *handle, const CType *type);

/* The C that passes the object as this type: "self", "*self" or "&self". */
const char *handle_passed(const Handle *handle, const CType *type);
