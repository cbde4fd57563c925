/* States whose variables are Z3 terms.
 *
 * Two calls touch only a few keys of a collection, so a collection is a list of writes over a base,
 * and the base is a constant for each key that is read. That keeps every formula in quantifier-free
 * integer arithmetic. What holds of all keys (min, max, `in` a seq) is asserted of each key that is
 * read. Every real state satisfies these axioms, so an `unsat` holds for all of them. */
#pragma once

#include "ops/run/state.h"
#include "ops/smt/theory.h"

enum { INFERRED_MAX = 2048 };

/* What is known of every reachable state. Plain bytes, so that it can cross a pipe. All zero
 * assumes the invariant and nothing else, so that every unsigned value may wrap. */
typedef struct {
    guint8 of[VARIABLES_MAX];            /* for each variable, a set of RangeFact */
    guint16 results_fit[OPERATIONS_MAX]; /* the same as FACT_VALUES_FIT, a bit for each field */
    bool wraps_late[OPERATIONS_MAX];     /* something that is taken to fit may not, in the end */
    char inferred[INFERRED_MAX];         /* an invariant that spex found by itself, or "" */
    bool invariant_unproved;             /* the solver gave up, so it must not be assumed */
} Facts;

/* Arithmetic in a model is unbounded, so that a value stays in its C type has to be proved. */
typedef enum {
    FACT_KEY_MIN = 1,
    FACT_KEY_MAX = 2,
    FACT_VALUE_MIN = 4,
    FACT_VALUE_MAX = 8,
    FACT_ALL = 15, /* the four bounds */
    /* None wraps in the first CALLS_HORIZON calls, so they are encoded as if none could. */
    FACT_KEYS_FIT = 16,
    FACT_VALUES_FIT = 32,
} RangeFact;

enum { CALLS_HORIZON = 1000000 };

/* Lives in its theory's arena. */
typedef struct Symbolic Symbolic;

/* Any state of which `facts` hold; the invariant is the caller's to assume. */
Symbolic *symbolic_any(Theory *theory, const Description *description, const Facts *facts);
/* Exactly `state`, which must outlive it. In a large one min, max and `in` a seq are approximate.
 * `facts` say only what need not wrap. */
Symbolic *symbolic_of(Theory *theory, const State *state, const Facts *facts);
Symbolic *symbolic_copy(const Symbolic *state);
Arena *symbolic_arena(const Symbolic *state);
const Variable *symbolic_variable(const Symbolic *state, size_t slot);

/* Changes take effect only where `guard` holds. These mirror store_apply and store_put. */
Z3_ast symbolic_scalar(const Symbolic *state, size_t slot);
void symbolic_assign(Symbolic *state, size_t slot, Z3_ast guard, Z3_ast value);
Z3_ast symbolic_apply(Symbolic *state, size_t slot, Z3_ast guard, ExprKind method, Z3_ast argument);
Z3_ast symbolic_apply_two(Symbolic *state, size_t slot, Z3_ast guard, ExprKind method, Z3_ast first,
                          Z3_ast second);
void symbolic_put(Symbolic *state, size_t slot, Z3_ast guard, Z3_ast key, Z3_ast value);

/* Which values of a formula can matter: an assumption need only be right where it is true. */
typedef enum { POLARITY_FALSE = 1, POLARITY_TRUE = 2, POLARITY_BOTH = 3 } Polarity;

/* It is called again whenever another key is read, so `data` must live as long as the theory. */
typedef struct {
    Z3_ast (*holds)(void *data, Z3_ast element);
    void *data;
} ElementTest;

/* That the test holds of every key of a collection, or every element of a seq. Where the formula is
 * false, some element fails the test. Where it is true, those that are read pass it. */
Z3_ast symbolic_all(Symbolic *state, size_t slot, ElementTest test, Polarity polarity);

/* A value on its way into an unsigned type, where `guard` holds. */
typedef struct {
    const Type *type;
    Z3_ast guard, term;
    const Operation *op; /* if it is a result; else NULL */
    size_t index;        /* of that result's field, or the slot of a variable */
    bool is_key;
} Conversion;

/* The term, wrapped unless its type is not unsigned or the facts say that it fits. */
Z3_ast symbolic_convert(Symbolic *state, Conversion conversion);
/* Of Conversion: those that were taken to fit, in this state and its copies. */
const GArray *symbolic_unwrapped(const Symbolic *state);

/* Whether two copies of one state have the very same terms for this variable. */
bool symbolic_unchanged(const Symbolic *one, const Symbolic *other, size_t slot);
/* state_equal, of two copies of one state. Its negation is exact. It may also hold of unequal seqs
 * that were shifted differently, as it compares those at a few positions only. */
Z3_ast symbolic_equal(Smt *smt, const Symbolic *one, const Symbolic *other);
/* That nothing written to this variable breaks `fact`. */
Z3_ast symbolic_keeps(const Symbolic *state, size_t slot, RangeFact fact);

/* What a constant of symbolic_any stands for: `method` of variable `slot` (EXPR_STATE for a
 * scalar), at `argument` if it takes one. */
typedef struct {
    Z3_ast constant;
    size_t slot;
    ExprKind method;
    Z3_ast argument;
} Reading;

/* Of Reading: every one made so far. */
const GArray *symbolic_readings(const Symbolic *state);
/* Their constants (Z3_ast), in a new array. */
GPtrArray *symbolic_constants(const Symbolic *state);

/* Adds to `terms` (Z3_ast) some that are small only if no collection with a quantifier over it has
 * elements that were not read. Those are made up, and so might not pass its test. */
void symbolic_add_fillers(const Symbolic *state, GPtrArray *terms);

enum { CONCRETE_SIZE_MAX = 10000 };

/* A state that agrees with `model` wherever the base of `state` was read, and is filled up to its
 * size elsewhere. NULL if there is no room, or it would be larger than CONCRETE_SIZE_MAX. */
State *symbolic_concretise(const Symbolic *state, Z3_model model);
