/* Finds the call that undoes an operation, and proves with the model that it does. */
#pragma once

#include "tools/export/tsan/model_facts.h"

/* A call whose arguments are fields of the call that it undoes. */
typedef struct {
    const Operation *op;       /* NULL if there is nothing to undo */
    size_t fields[FIELDS_MAX]; /* one for each argument of `op` */
} UndoCall;

typedef struct {
    bool by_result;    /* it depends on whether the returned value is 0, false or null */
    UndoCall calls[2]; /* the second is for such a value */
} Inverse;

/* Whether, straight after any call of `op`, some call is proved to be allowed and to restore the
 * state. False with no model. */
bool inverse_find(const ModelFacts *known, const Operation *op, Inverse *inverse);
