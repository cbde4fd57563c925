/* The observations of one pair as a table: a row for each, and a column for each predicate. */
#pragma once

#include "gen_spex/infer/space.h"
#include "gen_spex/learner/columns.h"
#include "harness/explore/observations.h"
#include "ops/lang/vocabulary.h"

typedef struct TestedSample TestedSample;

typedef struct {
    Observation *observation;
    TestedSample *samples[2]; /* of its witnesses, once they have been asked for */
    bool doubted;  /* it was only seen to commute, but that is not believed: see unconfirmed.h */
    bool presumed; /* and that because the rows like it all had a look-alike */
} TestedRow;

/* What stays from one attempt at a pair's condition to the next. */
typedef struct {
    guint64 spent_before;      /* by the runner, at the first refutation */
    size_t refutations;        /* of whole conditions */
    size_t fitted_refutations; /* of clauses with a predicate from relations.h */
    GHashTable *earned;        /* the texts of the clauses that have passed their trial */
    GArray *earned_relations;  /* of Candidate: such predicates of theirs */
    guint64 search_calls;      /* spent on seeking look-alikes */
} PairHistory;

typedef struct {
    Space space;
    Observations *observed;
    PairHistory *history;
    guint64 seed;
    const Expr *exprs[PREDICATES_MAX];
    size_t n_usual; /* predicates that it had from the start */

    TestedRow *rows; /* the simplest first */
    Bits *cells;     /* use tested_rows_cells */
    size_t n_rows;
    size_t known;    /* how many predicates `cells` and `columns` cover */
    Columns columns; /* use tested_rows_list */

    GHashTable *disproved; /* for each group of unconfirmed rows, how many had a look-alike */
    size_t n_believed;     /* rows that the learner was told to commute */
    bool shown_look_alike;
    bool refutes_adopted; /* `add_condition` searches for conflicts, beyond those that are known */
    bool revised;         /* a conflict came to light after the learner had admitted it */
} TestedSpace;

/* Starts the table again, from the observations as they are now. */
void tested_rows_reload(TestedSpace *space);

/* Whether new clauses that single out numbers are still worth a trial: there is time for it, and
 * not so many have failed that one would sooner or later pass by luck. */
bool tested_rows_have_patience(const TestedSpace *space);

/* Adds a predicate; false if it is there already. */
bool tested_rows_add_predicate(TestedSpace *space, Expr *expr, guint8 weight);

/* The cell of each row, over every predicate that there is now. */
const Bits *tested_rows_cells(TestedSpace *space);

/* The indices (size_t) of the rows that satisfy the query's formulas, whatever it wants. */
GArray *tested_rows_list(TestedSpace *space, const Query *query);

/* The same as a set, which the caller frees. */
Rows *tested_rows_matching(TestedSpace *space, const Query *query);
/* The first of `rows` from `index` on, or n_rows. */
size_t tested_rows_next(const TestedSpace *space, const Rows *rows, size_t index);
#define FOR_EACH_ROW(index, space, rows)                                                           \
    for (size_t index = tested_rows_next(space, rows, 0); (index) < (space)->n_rows;               \
         (index) = tested_rows_next(space, rows, (index) + 1))

/* A value that the view sees. */
typedef struct {
    Expr *expr; /* its slot is that in a frame */
    const Type *type;
    const Kind *kind;
    FieldUse use;
    bool is_result;
    bool is_size; /* it stands for the size() of the bytes in that slot */
} VisibleValue;

/* Writes at most PAIR_SLOTS_MAX, and returns how many. Their trees live as long as the pair. */
size_t tested_rows_terms(const TestedSpace *space, VisibleValue *terms);

/* The term as a condition writes it. */
Expr *tested_rows_term_expr(const TestedSpace *space, const VisibleValue *term);
