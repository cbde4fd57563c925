/* The list of what changed between two results, as diff_new fills it in. */
#pragma once

#include "tools/diff/condition_compare.h"

typedef enum {
    CHANGE_OPERATION_REMOVED,
    CHANGE_OPERATION_ADDED,
    CHANGE_SIGNATURE,
    CHANGE_C_CALL,       /* so the old shim wraps the wrong function, or reads it wrongly */
    CHANGE_NEW_CONFLICT, /* that the old shim does not report, though the condition rejects it */
    CHANGE_NEW_OUTPUT,   /* where the old shim takes it for 0 */
    CHANGE_PAIR_REMOVED, /* though both operations are still there */
    CHANGE_PAIR_ADDED,
    CHANGE_WEAKER_LABEL,
    CHANGE_STRONGER_LABEL,
} ChangeKind;

/* A change in something other than a condition. */
typedef struct {
    ChangeKind kind;
    const char *subject;   /* an operation, a pair as "add/size", "implementation" or "atomicity" */
    const char *old, *new; /* NULL where there is none */
} Change;

typedef enum {
    DIFF_UNCHANGED,
    DIFF_LESS = 1,
    DIFF_MORE = 2,
    DIFF_BOTH = DIFF_LESS | DIFF_MORE,
    DIFF_UNDECIDED, /* so it may commute less */
    DIFF_TIMED_OUT, /* the new pair was not learned in time; that is not a change */
} DiffVerdict;

/* A pair that both results have. */
typedef struct {
    const char *a, *b;
    DiffVerdict verdict;
    const char *old, *new; /* the conditions, both in the new result's names where that can be */
    const CallPairText *less, *more;
    const char *reason; /* of DIFF_UNDECIDED */
} PairDiff;

typedef struct {
    Arena *arena;
    const char *name; /* the new one */
    View view;
    GPtrArray *changes; /* of Change * */
    GPtrArray *pairs;   /* of PairDiff *, in the new result's order */
    bool movers;
} Diff;

/* Its texts must live as long as the diff. */
void diff_add_change(Diff *diff, Change change);
