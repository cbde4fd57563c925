/* Draws single values: the part of generating them that depends on their type. */
#pragma once

#include "harness/generate/numbers.h"

/* Lives in `arena`. */
static inline GRand *draw_random_new(Arena *arena, guint32 seed) {
    return arena_own(arena, g_rand_new_with_seed(seed), (GDestroyNotify)g_rand_free);
}

/* One of [0, count). */
static inline size_t draw_below(GRand *random, size_t count) {
    return (size_t)(((guint64)g_rand_int(random) * count) >> 32);
}

static inline Value draw_among(GRand *random, const GArray *numbers) {
    return g_array_index(numbers, Value, draw_below(random, numbers->len));
}

/* Whether it is a bool or an enum, and so has a few values with no order. */
static inline bool type_is_choice(const Type *type) {
    return type->sort == SORT_BOOL || type->n_members > 0;
}

/* Any value of such a type. */
Value draw_choice(GRand *random, const Type *type);
/* Writes the first members of an enum, and returns how many: 0 for any other type. */
size_t draw_members(const Type *type, Value *values, size_t room);
/* Adds the type's values to the sets of these names in BoundaryValues. */
void draw_edges(const Type *type, GArray *edges, GArray *limits);

/* The plainest run of bytes of this size. */
Value draw_run_of_size(size_t size);
/* As type_draw, but for bytes a number that is a likely size gives a run of that size. */
Value draw_edge(const Type *type, Number edge);
/* As type_draw, but now and then it gives a run of bytes that differs at just one end. */
Value draw_lookalike(GRand *random, const Type *type, Number number);
