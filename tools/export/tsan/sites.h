/* Which of a description's calls are plain calls of a function that a shim can wrap. */
#pragma once

#include "ops/lang/description.h"

/* Where a wrapper finds a value. */
typedef struct {
    size_t parameter;      /* n_parameters for the function's result */
    bool indirect;         /* the parameter is its address */
    bool in_record;        /* or that of the record of which it is a member */
    size_t size_parameter; /* of bytes, whose data is `parameter` */
} ValueSource;

typedef enum { SITE_OPERATION, SITE_CREATE, SITE_DESTROY, SITE_RETAIN } SiteRole;

typedef struct {
    SiteRole role;
    const Operation *op; /* of SITE_OPERATION */
    const char *name; /* for people: the operation's or the role's, or the call of an entry point */
    const char *obstacle; /* why the linker cannot wrap it; if NULL, the rest is set */
    bool is_inline;       /* that is the only obstacle, so the preprocessor can; the rest is set */
    const char *function;
    size_t n_parameters;
    const Prototype *prototype; /* NULL if only the text of the call is known */
    ValueSource self, fields[FIELDS_MAX];
    const char *before, *after; /* C around the function's result that makes `ret` of it */
    /* Of SITE_CREATE, or NULL: for each parameter, the C that it must equal for the object to be
     * one that is described, or NULL for any value. */
    const GPtrArray *wanted;
} Site;

typedef struct {
    Site *all; /* the operations, create, destroy, and then the entry points */
    size_t count;
    Site *operations, *create, *destroy;
    bool only_created; /* entry points say which objects are described, and others are left alone */
} Sites;

/* All that a wrapper takes from the site, such as "f(self, _, argument 1) == 0", with no name of a
 * field; or the obstacle. */
const char *site_text(Arena *arena, const Site *site);

/* They live in `arena`. No two that can be wrapped have one function. */
Sites sites_find(Arena *arena, const Description *description);
