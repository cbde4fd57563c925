/* Turns the negation of a condition into clauses that ThreadSanitizer can be made to report. */
#pragma once

#include "tools/export/tsan/literals.h"
#include "tools/export/tsan/model_facts.h"

enum { KEYS_MAX = 2 * EQUALITIES_MAX };

/* The part that one call plays in a clause. Its terms are those of literals. */
typedef struct {
    const Operation *op;
    Expr *test; /* or NULL */
    Expr *keys[KEYS_MAX];
    size_t n_keys;
    const char *text; /* "add[k] if ret"; the same text is the same role */
} ClauseRole;

/* Two calls are reported if each passes the test of its role, and their keys are equal. */
typedef struct {
    const ClauseRole *roles[SIDES];
} Clause;

typedef struct {
    GPtrArray *clauses; /* of Clause * */
    /* NULL if the clauses are proved to hold only where the condition is false. Otherwise why not,
     * as the rest of a sentence that begins with the pair. */
    const char *excess;
} Cover;

/* Clauses that are proved to hold of every execution of which the condition is false. They live in
 * `arena`. */
Cover clauses_derive(Arena *arena, const ModelFacts *known, const Operation *a, const Operation *b);

/* Those clauses may rest on what the model rules out. Returns two calls that can occur in `later`,
 * of which the condition is false and no clause holds; NULL if it is proved that there are none.
 * `later` has a model, in which both operations have the same names and signatures. */
const char *clauses_miss(Arena *arena, const ModelFacts *known, const Operation *a,
                         const Operation *b, const ModelFacts *later);
