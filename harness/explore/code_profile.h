/* What exploring finds out about the code before it turns to any pair. */
#pragma once

#include "harness/explore/batch_runner.h"
#include "harness/generate/generator.h"

/* After so many calls, the code begins to answer in another way. */
typedef struct {
    Filler filler;
    size_t length;
    bool announced; /* the filler's own answers show it, as when `push` returns false */
} Capacity;

/* What a condition may say of an argument or a result. */
typedef enum {
    USE_VALUE,  /* whatever its type and its kind allow */
    USE_CODE,   /* a status: it has a few values, and is compared with those alone */
    USE_OPAQUE, /* a digest: it is only equal to another, or not */
} FieldUse;

typedef struct {
    bool pure; /* no probe has told the state after it from the one before: see purity.h */
    FieldUse uses[FIELDS_MAX];
    /* For each argument, the greatest number with which the code compares it in a new object, or 0.
     * The calls that do something are mostly those below it. */
    Number ceilings[FIELDS_MAX];
} OpProfile;

/* Once the values of this argument add up to `total`, the code answers in another way. */
typedef struct {
    const Operation *op;
    size_t field;
    Number total;
} Threshold;

typedef struct {
    Arena *arena;
    BatchRunner *batches;
    const Description *description;
    unsigned effort;
    bool movers;   /* only executions in which a came first count */
    guint64 scale; /* multiplies every budget: the effort, and more where probes are long */
    Generator *generator;
    OpProfile *ops;
    Runner *traced;          /* of guided_build; or NULL */
    GPtrArray *corpus;       /* of Script *: each ends with a call that reached new code */
    GArray *operands;        /* of Number: values that the code's comparisons look for */
    const GArray *constants; /* those of the generator's boundaries */
    GArray *capacities;      /* of Capacity */
    GArray *thresholds;      /* of Threshold */
    GArray *probes;          /* of Probe: all but the random ones, cheapest first */
    GArray *in_use;          /* of Probe: those that have been needed to tell states apart */
} CodeProfile;

/* Whether it makes sense to compute with its values. */
static inline bool type_is_quantity(const Type *type) {
    return type->sort == SORT_INT && !type->n_members;
}

/* How many arguments are of such a type. */
static inline size_t count_quantities(const Operation *op) {
    size_t count = 0;
    for (size_t i = 0; i < op->n_args; i++)
        count += type_is_quantity(op->fields[i].type);
    return count;
}

/* Knows only what the text says. `integers` are those of description_integers. */
CodeProfile *code_profile_new(Arena *arena, BatchRunner *batches, const GArray *integers,
                              unsigned effort);

/* By how much each pair's work is cut in a large table, so that the whole takes little longer than
 * one of `pairs` pairs would; but by no more than `most`. */
guint64 code_profile_thrift(const CodeProfile *profile, size_t pairs, size_t most);
