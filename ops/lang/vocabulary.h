/* The predicates from which a pair's vocabulary is drawn. */
#pragma once

#include "ops/lang/condition.h"
#include "ops/lang/kinds.h"

/* How unusual a predicate is; the usual ones are tried, and written, first. */
typedef enum {
    WEIGHT_EQUALITY = 0, /* of two values of one kind */
    WEIGHT_FLAG = 1,     /* a bool, or membership */
    WEIGHT_ORDER = 2,
    WEIGHT_CONSTANT = 3,
    WEIGHT_BRANCH = 4,  /* a test of the model, said of a's or b's arguments */
    WEIGHT_DERIVED = 6, /* read off a formula, where none of the others would do */
    WEIGHT_OVERLAP = 7, /* of two sets of bits */
    WEIGHT_TERSE = 60,  /* two flags compared, which pays only where it saves several atoms */
} Weight;

typedef struct {
    Expr *expr; /* a condition of the view */
    guint8 weight;
} Candidate;

/* An array of Candidate, lightest first. It and its expressions live in `arena`. */
GArray *vocabulary_candidates(Arena *arena, const Description *description, const Kinds *kinds,
                              const Operation *a, const Operation *b, View view);

/* Field `field` of a (side 0) or of b (side 1), as a condition names it. */
Expr *vocabulary_field(Arena *arena, const Operation *a, const Operation *b, int side,
                       size_t field);
/* `method` of a state variable, or the variable itself for EXPR_STATE. */
Expr *vocabulary_reading(Arena *arena, const Description *description, size_t slot, ExprKind method,
                         Expr *argument);
