#include "harness/generate/draw.h"

#include "harness/generate/odd_strings.h"

static Number pick(GRand *random, const GArray *numbers) {
    return g_array_index(numbers, Number, draw_below(random, numbers->len));
}

/* Of any magnitude, and either sign. */
static Number scattered(GRand *random) {
    const guint64 high = g_rand_int(random), bits = high << 32 | g_rand_int(random);
    const Number magnitude = bits >> (g_rand_boolean(random) ? 0 : draw_below(random, 56));
    return draw_below(random, 4) ? magnitude : -magnitude;
}

/* Keys collide in a table whose size divides their distance. */
static Number colliding_stride(GRand *random) {
    static const gint64 powers[] = {8, 16, 64, 256, 1024, 1 << 16, 1 << 24, 1LL << 32};
    /* Of every size up to 16, of round sizes, and of primes that tables favour. */
    static const int multiples[] = {720720,
                                    1000,
                                    17 * 19 * 23 * 29 * 31,
                                    37 * 53 * 97 * 101,
                                    127 * 251 * 257,
                                    193 * 389 * 769,
                                    509 * 1009 * 1021};
    if (!draw_below(random, 3)) /* the likely first size itself */
        return 2 + (Number)draw_below(random, 31);
    return g_rand_boolean(random) ? powers[draw_below(random, G_N_ELEMENTS(powers))]
                                  : multiples[draw_below(random, G_N_ELEMENTS(multiples))];
}

Palette draw_palette(GRand *random, const BoundaryValues *boundaries, PaletteStyle style) {
    Palette palette = {.n_few = 2 + draw_below(random, PALETTE_MAX - 1)};
    Number base = (Number)draw_below(random, 12) - 3;
    if (style == PALETTE_COLLIDING)
        palette.stride = colliding_stride(random);
    else if (style == PALETTE_SMALL)
        palette.stride = draw_below(random, 3) ? 1 : -1;
    if (style == PALETTE_COLLIDING && base < 0 && g_rand_boolean(random))
        base += palette.stride; /* the last buckets, after which probing wraps around */
    for (size_t i = 0; i < palette.n_few; i++)
        if (style == PALETTE_SMALL)
            palette.few[i] = (Number)i + (base < 1 ? -2 : base < 5 ? 0 : 1);
        else if (style == PALETTE_COLLIDING) /* Some fall in the next bucket, to form clusters. */
            palette.few[i] = base + (Number)i * palette.stride + (i > 2 && g_rand_boolean(random));
        else if (style == PALETTE_EDGES)
            palette.few[i] =
                pick(random, g_rand_boolean(random) ? boundaries->limits : boundaries->edges);
        else
            palette.few[i] = scattered(random);
    palette.next = base;
    return palette;
}

static Number modulo(Number number, Number count) {
    const Number remainder = number % count;
    return remainder < 0 ? remainder + count : remainder;
}

Number draw_fit(const Type *type, Number number) {
    if (type_admits(type, number))
        return odd_string_avoid(type, number);
    if (type->n_members)
        return type->members[modulo(number, (Number)type->n_members)].value;
    return odd_string_avoid(type,
                            type->min + modulo(number - type->min, type->max - type->min + 1));
}

/* An element, or a position, of one of the variables; false if that is an empty collection. */
static bool draw_from_state(GRand *random, const State *state, Draw draw, Number *number) {
    const size_t count = state->description->variables->len, slot = draw_below(random, count);
    if (count == 0)
        return false;
    const Variable *variable = description_variable(state->description, slot);
    const Store *store = &state->stores[slot];
    if (variable->shape == SHAPE_SCALAR) {
        *number = store->scalar + (Number)draw_below(random, 3) - 1;
        return true;
    }
    const size_t positions = store->n_entries + (draw == DRAW_INDEX);
    if (positions == 0)
        return false;
    const size_t ends[] = {0, positions - 1, MAX(positions, 2) - 2};
    const size_t end = draw_below(random, 2 * G_N_ELEMENTS(ends));
    const size_t index = end < G_N_ELEMENTS(ends) ? ends[end] : draw_below(random, positions);
    *number = draw == DRAW_INDEX ? (Number)index : draw_element(store, variable, index);
    return true;
}

Number draw_argument(GRand *random, const BoundaryValues *boundaries, Palette *palette,
                     const State *state, const Type *type, Draw draw) {
    Number number = 0;
    if (draw == DRAW_FRESH) {
        number = palette->stride ? palette->next : scattered(random);
        palette->next += palette->stride;
    } else if (draw == DRAW_EDGE) {
        number = pick(random, boundaries->edges);
    } else if (draw == DRAW_FEW || !draw_from_state(random, state, draw, &number)) {
        /* A palette's values may all fall on one flag or member. */
        const bool is_choice = type->sort == SORT_BOOL || type->n_members;
        number = is_choice && g_rand_boolean(random)
                     ? g_rand_int(random)
                     : palette->few[draw_below(random, palette->n_few)];
    }
    return draw_fit(type, number);
}
