/* The parts of a condition that a ThreadSanitizer shim can check: tests of one call, and
 * equalities between the two. */
#pragma once

#include "tools/export/export.h"

enum { SIDE_A, SIDE_B, SIDES };
/* A clause has a bit of a 64-bit word for each literal; each equality makes a key longer. */
enum { LITERALS_MAX = 64, EQUALITIES_MAX = 8 };

/* A test has a Boolean term on one side only. An equality has a term on each. A term is over the
 * fields of its own operation: its slots count from 0, and its names have no `a.` or `b.`. */
typedef struct {
    Expr *terms[SIDES];
    bool signs_differ; /* its terms can be unequal and yet the same in their low 64 bits */
} ClauseLiteral;

typedef struct {
    ClauseLiteral items[LITERALS_MAX]; /* each test comes with its negation */
    size_t count;
    size_t n_plain; /* the first ones stand in the condition; the rest may help where it compares
                       the calls in other ways */
} ClauseLiterals;

/* Those beyond the limits are left out, which can only make clauses report more. */
ClauseLiterals literals_of(Arena *arena, const Result *result, const Operation *a,
                           const Operation *b, const Expr *condition);

/* A bit for each slot that `expr` mentions. */
guint32 literals_slots(const Expr *expr);
