/* Where the arguments of an audit's calls come from. */
#pragma once

#include "harness/generate/boundary_values.h"
#include "ops/run/state.h"

enum { PALETTE_MAX = 8 };

/* The values of one script: a few that recur, and a stream of new ones. */
typedef struct {
    Number few[PALETTE_MAX];
    size_t n_few;
    Number next, stride; /* a stride of 0 scatters the stream over the whole type */
} Palette;

typedef enum {
    PALETTE_SMALL,     /* around 0; the stream ascends or descends */
    PALETTE_COLLIDING, /* alike modulo a likely table size */
    PALETTE_EDGES,
    PALETTE_SCATTERED,
    PALETTE_STYLES
} PaletteStyle;

typedef enum {
    DRAW_FEW,
    DRAW_FRESH,
    DRAW_HELD,  /* an element or key that the state holds, or a value near one of its scalars */
    DRAW_INDEX, /* from 0 to the size of a collection, often at an end */
    DRAW_EDGE,
    DRAW_KINDS
} Draw;

/* One of [0, count). */
static inline size_t draw_below(GRand *random, size_t count) {
    return (size_t)(((guint64)g_rand_int(random) * count) >> 32);
}

Palette draw_palette(GRand *random, const BoundaryValues *boundaries, PaletteStyle style);

/* `number` if `type` admits it, and otherwise a value that it does admit. Never an odd string. */
Number draw_fit(const Type *type, Number number);

Number draw_argument(GRand *random, const BoundaryValues *boundaries, Palette *palette,
                     const State *state, const Type *type, Draw draw);

/* An element or key of the collection, which is not empty. */
static inline Number draw_element(const Store *store, const Variable *variable, size_t index) {
    return variable->key ? store->entries[index].key : store->entries[index].value;
}
