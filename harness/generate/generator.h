/* What the audit and exploring both generate calls from: the values worth trying, the arguments
 * that are allowed, and what is known of how the code uses them. It needs no model. */
#pragma once

#include "harness/generate/boundary_values.h"
#include "harness/generate/draw.h"
#include "ops/lang/kinds.h"
#include "ops/run/script.h"

enum { FEW_MAX = 6 };

/* All but `few` is 0 until kind_inference_run fills it in. */
typedef struct {
    const Kind *kind;
    /* The rest is about arguments. */
    Number few[FEW_MAX]; /* the plainest values that are allowed */
    size_t n_few;
    bool summed; /* signed, and added up: it is kept far enough from its limits not to overflow */
} FieldUsage;

typedef struct {
    bool only_reads; /* as far as short scripts show; this guides the search and decides nothing */
    FieldUsage fields[FIELDS_MAX];
} OpUsage;

/* A way of calling one operation over and over. */
typedef struct {
    const Operation *op;
    Number stride; /* from the arguments of one call to those of the next */
    bool at_zero;  /* numeric arguments stay 0, as the position in insert(0, x) */
} Filler;

typedef struct {
    const Description *description;
    BoundaryValues *boundaries;
    const Expr *const *requirements;
    OpUsage *ops;
    GArray *fillers;        /* of Filler; capacities_find sets this and the next */
    size_t reach;           /* the longest fill */
    bool keeps_odd_strings; /* generator_fit leaves them as they are */
} Generator;

/* `requirements` has, for each operation, a test of its arguments or NULL. It is itself NULL if the
 * caller sees to `requires`. Lives in `arena`. */
Generator *generator_new(Arena *arena, const Description *description, BoundaryValues *boundaries,
                         const Expr *const *requirements);

static inline size_t generator_n_ops(const Generator *generator) {
    return generator->description->operations->len;
}

static inline const FieldUsage *generator_field(const Generator *generator, const Operation *op,
                                                size_t field) {
    return &generator->ops[op->index].fields[field];
}

/* The greatest magnitude of a summed argument. */
Number generator_summed_limit(const Type *type);

/* Brings each argument within its type, and says whether `requires` then allows the call. */
bool generator_fit(const Generator *generator, Call *call);
/* Appends the call if generator_fit allows it. */
bool generator_append(const Generator *generator, Call *call, Script *script);

/* Appends `count` calls, the first with arguments `start`; fewer if few are allowed. */
void filler_append(const Generator *generator, const Filler *filler, Number start, size_t count,
                   Script *script);
/* The `start` from which a new object is filled; and such a fill. */
Number filler_start(const Generator *generator, const Filler *filler);
void filler_fill(const Generator *generator, const Filler *filler, size_t count, Script *script);

/* An empty script that lives in `arena`. */
static inline Script *arena_script(Arena *arena) {
    return arena_own(arena, script_new(), (GDestroyNotify)script_free);
}
