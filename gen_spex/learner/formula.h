/* Sets of predicates, and formulas over them. A predicate is just its index. */
#pragma once

#include <glib.h>
#include <stdbool.h>

enum { PREDICATES_MAX = 512, BITS_WORDS = PREDICATES_MAX / 64 };

/* A set of predicates. As a cell, it holds those that are true. */
typedef struct {
    guint64 words[BITS_WORDS];
} Bits;

static inline bool bits_has(const Bits *bits, size_t index) {
    return (bits->words[index / 64] >> (index % 64)) & 1;
}

static inline void bits_put(Bits *bits, size_t index, bool value) {
    const guint64 bit = (guint64)1 << (index % 64);
    bits->words[index / 64] = (bits->words[index / 64] & ~bit) | (value ? bit : 0);
}

Bits bits_and(const Bits *x, const Bits *y);
Bits bits_or(const Bits *x, const Bits *y);
Bits bits_xor(const Bits *x, const Bits *y);
Bits bits_without(const Bits *x, const Bits *y);
bool bits_equal(const Bits *x, const Bits *y);
bool bits_empty(const Bits *bits);
size_t bits_count(const Bits *bits);
/* The least member that is at least `from`, or PREDICATES_MAX. */
size_t bits_next(const Bits *bits, size_t from);
/* The predicates 0 to count - 1. */
Bits bits_below(size_t count);
/* For a GHashTable whose keys point to Bits. */
guint bits_key_hash(gconstpointer bits);
gboolean bits_key_equal(gconstpointer x, gconstpointer y);

#define BITS_FOR_EACH(index, bits)                                                                 \
    for (size_t index = bits_next(bits, 0); (index) < PREDICATES_MAX;                              \
         (index) = bits_next(bits, (index) + 1))

/* A conjunction of literals: each predicate in `care` has the value that it has in `value`. */
typedef struct {
    Bits care, value; /* value is a subset of care */
} Cube;

/* The literals over the predicates in `care` that are true of `cell`. */
Cube cube_of(const Bits *cell, const Bits *care);
void cube_put(Cube *cube, size_t predicate, bool value);
void cube_drop(Cube *cube, size_t predicate);
bool cube_holds(const Cube *cube, const Bits *cell);
/* The predicates whose literal in `cube` is false of `cell`. */
Bits cube_violated(const Cube *cube, const Bits *cell);
/* The predicates of which one cube has the literal and the other its negation. */
Bits cube_conflicts(const Cube *x, const Cube *y);

/* A disjunction of cubes, or its negation: a conjunction of clauses. */
typedef struct {
    GArray *cubes; /* of Cube */
    bool negated;
} Formula;

Formula *formula_new(void); /* false */
Formula *formula_copy(const Formula *formula);
void formula_free(Formula *formula);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(Formula, formula_free)

void formula_add(Formula *formula, const Cube *cube);
bool formula_holds(const Formula *formula, const Bits *cell);
/* The predicates that it mentions. */
Bits formula_support(const Formula *formula);

static inline Cube *formula_cube(const Formula *formula, size_t index) {
    return &g_array_index(formula->cubes, Cube, index);
}

/* How many literals formula_text writes. */
size_t formula_atoms(const Formula *formula);

/* The text of a literal, binding at least as tightly as &&. The callee keeps it. */
typedef const char *LiteralText(void *data, size_t predicate, bool positive);

/* With && and ||, as a person would write it: short parts first, and literals that several parts
 * share taken out in front. A conjunction inside a disjunction stands in parentheses. */
char *formula_text(const Formula *formula, LiteralText *literal, void *data);
