/* Kinds of value. Two values are of one kind if one is copied into, or compared with, the other: a
 * map's keys are one kind and its values another, though both are `int`. They are read off a model
 * here, and off the code's behaviour in harness/explore. */
#pragma once

#include "ops/lang/description.h"

/* A node of a union-find. What is known of a kind is kept in its root. */
typedef struct Kind {
    struct Kind *parent;
    bool ordered;         /* compared for order, or computed with */
    bool numeric;         /* behaviour shows that size matters too: positions, counts and sums */
    bool bitwise;         /* taken as bits, in a way that sums and remainders say badly */
    GPtrArray *constants; /* of Expr *: those that it is given or compared with, each value once */
} Kind;

/* `count` separate kinds, in `arena`. */
Kind *kind_new(Arena *arena, size_t count);
Kind *kind_root(Kind *kind);
/* Returns the root of both, which is that of `one`. */
Kind *kind_unite(Kind *one, Kind *other);
void kind_add_constant(Kind *kind, const Expr *constant);

typedef enum { PART_KEY, PART_VALUE, PART_SIZE, PART_COUNT, PARTS } Part;

typedef struct Kinds Kinds;

/* Lives in `arena`. The kinds that it gives are roots, and are compared by address. */
const Kinds *kinds_infer(Arena *arena, const Description *description);
/* Sets what the operations and variables record of `bitwise`. */
void kinds_mark_bitwise(Description *description);
const Kind *kinds_of_field(const Kinds *kinds, const Operation *op, size_t field);
/* A scalar has PART_VALUE alone, and the indices of a seq are of its PART_SIZE. */
const Kind *kinds_of_part(const Kinds *kinds, size_t slot, Part part);
