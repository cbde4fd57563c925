/* The functions through which an exported condition reads the state. Its user supplies them. */
#pragma once

#include "tools/export/export.h"

typedef struct {
    const Variable *variable;
    const char *method;    /* "contains", "get", "size" and so on; "get" for a scalar too */
    const Type *parameter; /* or NULL */
    const Type *returns;
    const char *meaning; /* what it must return, in words */
} Accessor;

/* Whether `expr` is a scalar of the state, or a method of a collection. */
bool accessor_reads(const Expr *expr);
/* Of such an expression. */
Accessor accessor_of(const Description *description, const Expr *expr);
/* Of Accessor *: each one that some condition uses, once. They live in the export's arena. */
GPtrArray *accessor_list(const Export *export);
