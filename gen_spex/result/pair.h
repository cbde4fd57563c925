/* What was learned about one pair of operations. */
#pragma once

#include "ops/lang/condition.h"

typedef enum { EVIDENCE_PROVED, EVIDENCE_TESTED } Evidence;
typedef enum { PRECISION_EXACT, PRECISION_CONSERVATIVE, PRECISION_PARTIAL } Precision;

extern const char *const evidence_names[], *const precision_names[]; /* each ends in NULL */
const char *evidence_name(Evidence evidence);
const char *precision_name(Precision precision);

/* One call, as it goes in each order. */
typedef struct {
    char *call;   /* "a: add(1)", "b: size()", "then pop()" */
    char *ab;     /* its results when a goes first; "" if it has none; or "not allowed" */
    char *ba;     /* and when b does */
    bool differs; /* this is where the orders can be told apart */
} ExampleRow;

/* An execution, ready to be shown. */
typedef struct {
    bool commutes;
    bool look_alike; /* one of the two that a conservative pair holds */
    bool b_first;    /* the order whose results the condition sees */
    char *setup;     /* the calls that build the state, cut short if long; "" for a new object */
    char *state;     /* that state in the model's words; "" without a model */
    GArray *rows;    /* of ExampleRow: a, b, then later calls */
} Example;

Example *example_new(void); /* `setup` and `state` are NULL, to be set to strings for g_free */
void example_free(Example *example);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(Example, example_free)
/* Copies the strings. */
void example_add_row(Example *example, const char *call, const char *ab, const char *ba,
                     bool differs);

typedef struct {
    size_t a, b; /* indices of operations; a <= b, except among movers */
    char *condition;
    Evidence evidence;
    Precision precision;
    size_t questions;
    GPtrArray *notes;    /* of strings: why it is partial, and what else was left unsaid */
    GPtrArray *examples; /* of Example *: at most one each way, and the two look-alikes */

    /* Without a model, a condition that holds of every execution found, so that conditions can be
     * compared where they mean something. Otherwise NULL: the model says it. */
    char *domain;

    /* `condition` and `domain` as checked trees, set by result_add_pair and owned by that result.
     * A Servois description's has none: ops/servois/infix.h reads its text. */
    const Expr *condition_tree, *domain_tree;

    /* These two are for the cache, and are not part of a result. */
    GPtrArray *asked; /* of strings: every question that was run, from execution_encode */
    bool timed_out;   /* so another run may say more */
} Pair;

/* `false`, proved and partial. */
Pair *pair_new(size_t a, size_t b);
void pair_free(Pair *pair);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(Pair, pair_free)
/* Adds a note, unless it is there already. */
void pair_note(Pair *pair, const char *format, ...) G_GNUC_PRINTF(2, 3);

/* Indices of operations. */
typedef struct {
    size_t a, b;
} PairIndex;

/* The same two with a <= b, unless their order counts, as it does among movers. */
PairIndex pair_index(size_t a, size_t b, bool ordered);
/* From two names, and from the text "A,B". */
bool pair_index_find(const Description *description, const char *a, const char *b, bool ordered,
                     PairIndex *pair, GError **error);
bool pair_index_parse(const Description *description, const char *text, bool ordered,
                      PairIndex *pair, GError **error);
