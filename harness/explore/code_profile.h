/* What exploring finds out about the code before it turns to any pair. */
#pragma once

#include "harness/explore/batch_runner.h"
#include "harness/generate/boundary_values.h"

enum { FEW_MAX = 6 };

/* Values that the code copies into each other, or compares. */
typedef struct {
    bool ordered;      /* their order makes a difference */
    bool numeric;      /* so does their size: positions, counts and sums */
    GArray *constants; /* of Number: results that no argument put there */
} ValueKind;

typedef struct {
    const ValueKind *kind;
    /* The rest is about arguments. */
    Number few[FEW_MAX]; /* the plainest values that are allowed */
    size_t n_few;
    bool summed; /* signed, and added up: it is kept far enough from its limits not to overflow */
} FieldTraits;

typedef struct {
    bool only_reads; /* as far as short scripts show; this guides the search and decides nothing */
    FieldTraits fields[FIELDS_MAX];
} OpTraits;

/* A way of calling one operation over and over. */
typedef struct {
    const Operation *op;
    Number stride; /* from the arguments of one call to those of the next */
    bool at_zero;  /* numeric arguments stay 0, as the position in insert(0, x) */
} Filler;

/* After so many calls, the code begins to answer in another way. */
typedef struct {
    Filler filler;
    size_t length;
    bool announced; /* the filler's own answers show it, as when `push` returns false */
} Capacity;

typedef struct {
    Arena *arena;
    BatchRunner *batches;
    const Description *description;
    unsigned effort;
    guint64 scale; /* multiplies every budget: the effort, and more where probes are long */
    const BoundaryValues
        *boundaries;   /* the values at edges, `constants` and their neighbours among them */
    GArray *constants; /* of Number: from the C, from `requires` and from results */
    OpTraits *ops;
    GArray *fillers;    /* of Filler */
    GArray *capacities; /* of Capacity */
    size_t reach;       /* the longest fill */
    GArray *probes;     /* of Probe: all but the random ones, cheapest first */
    GArray *telling;    /* of Probe: those that were needed to tell states apart */
} CodeProfile;

/* Knows only what the text says. `integers` are those of description_integers. */
CodeProfile *code_profile_new(Arena *arena, BatchRunner *batches, const GArray *integers,
                              unsigned effort);

static inline size_t code_profile_n_ops(const CodeProfile *profile) {
    return profile->description->operations->len;
}

static inline const FieldTraits *code_profile_field(const CodeProfile *profile, const Operation *op,
                                                    size_t field) {
    return &profile->ops[op->index].fields[field];
}

void code_profile_add_constant(CodeProfile *profile, Number value);

/* The greatest magnitude of a summed argument. */
Number code_profile_summed_limit(const Type *type);

/* Brings each argument within its type, and says whether `requires` then allows the call. */
bool code_profile_fit(const CodeProfile *profile, Call *call);
/* Appends the call if code_profile_fit allows it. */
bool code_profile_append(const CodeProfile *profile, Call *call, Script *script);

/* Appends `count` calls, the first with arguments `start`; fewer if few are allowed. */
void filler_append(const CodeProfile *profile, const Filler *filler, Number start, size_t count,
                   Script *script);
/* The `start` from which a new object is filled; and such a fill. */
Number filler_start(const CodeProfile *profile, const Filler *filler);
void filler_fill(const CodeProfile *profile, const Filler *filler, size_t count, Script *script);

/* Whether it is a bool or an enum, and so has a few values with no order. */
static inline bool type_is_choice(const Type *type) {
    return type->sort == SORT_BOOL || type->n_members > 0;
}

static inline Number number_magnitude(Number number) {
    return number < 0 ? -number : number;
}

/* An empty array that lives in `arena`. */
GArray *arena_array(Arena *arena, size_t element_size);
bool numbers_contain(const GArray *numbers, Number number);
void numbers_add_once(GArray *numbers, Number number);
