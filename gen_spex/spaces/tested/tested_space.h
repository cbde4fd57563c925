/* A observed, as the learner sees it. */
#pragma once

#include "gen_spex/infer/space.h"
#include "gen_spex/learner/columns.h"
#include "harness/explore/observations.h"

typedef struct TestedSample TestedSample;

typedef struct {
    Observation *observation;
    TestedSample *samples[2]; /* of its witnesses, once they have been asked for */
    bool doubted; /* it was only seen to commute, but that is not believed: see suspects.h */
} TestedRow;

typedef struct {
    Space space;
    Observations *observed;
    guint64 seed;
    const Expr *exprs[PREDICATES_MAX];
    size_t n_usual; /* predicates that it had from the start */

    TestedRow *rows; /* the simplest first */
    Bits *cells;     /* use tested_space_cells */
    size_t n_rows;
    size_t known;    /* how many predicates `cells` and `columns` cover */
    Columns columns; /* use tested_space_rows */

    GHashTable *unmasked; /* for each sort of suspect, how many had a look-alike */
    guint64 hunting;      /* calls spent on suspects */
    bool shown_look_alike;
    bool attacks_adopted;
    bool was_refuted; /* earlier conditions have been refuted, so odd predicates are suspect too */
    bool revised;     /* a conflict came to light after the learner had admitted it */
} TestedSpace;

/* Has the observed's observations as they are now. Lives in `arena`. */
TestedSpace *tested_space_new(Arena *arena, Observations *observed, guint64 seed);

/* Adds a predicate; false if it is there already. */
bool tested_space_add(TestedSpace *space, Expr *expr, guint8 weight);

/* The cell of each row, over every predicate that there is now. */
const Bits *tested_space_cells(TestedSpace *space);

/* The indices (size_t) of the rows that satisfy the query's formulas, whatever it wants. */
GArray *tested_space_rows(TestedSpace *space, const Query *query);

/* Whether no conflict satisfies `formula`, which reads as `text`: not among the executions that are
 * known, nor near those that it admits, nor in fresh scripts. Those found join the observed. */
bool tested_space_upholds(TestedSpace *space, const char *text, const Formula *formula);

/* Whether `formula` rejects some execution that commutes as far as any probe shows. */
bool tested_space_rejects_any(TestedSpace *space, const Formula *formula);

/* A value that the view sees. */
typedef struct {
    Expr *expr; /* its slot is that in a frame */
    const Type *type;
    const ValueKind *kind;
    bool is_result;
} VisibleValue;

/* Writes at most PAIR_SLOTS_MAX, and returns how many. */
size_t tested_space_terms(const TestedSpace *space, VisibleValue *terms);
