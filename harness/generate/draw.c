#include "harness/generate/draw.h"

#include "ops/lang/types/bytes.h"

enum { RUN_SIZE_MAX = 4097 }; /* just past a page, the largest usual buffer */

Number draw_choice(GRand *random, const Type *type) {
    return type->n_members ? type->members[draw_below(random, type->n_members)].value
                           : (Number)draw_below(random, 2);
}

size_t draw_members(const Type *type, Number *values, size_t room) {
    for (size_t i = 0; i < MIN(type->n_members, room); i++)
        values[i] = type->members[i].value;
    return MIN(type->n_members, room);
}

Value draw_run_of_size(size_t size) {
    return (Value)(size % BYTES_RADIX) + (Value)(size / BYTES_RADIX) * BYTES_SIZE_STEP;
}

Value draw_edge(const Type *type, Number edge) {
    return type->sort == SORT_BYTES && edge >= 0 && edge <= RUN_SIZE_MAX
               ? draw_run_of_size((size_t)edge)
               : type_draw(type, edge);
}

Value draw_lookalike(GRand *random, const Type *type, Number number) {
    const Value value = type_draw(type, number);
    if (type->sort != SORT_BYTES || draw_below(random, 4))
        return value;
    return type_mutate(type, value, g_rand_boolean(random) ? 1 : BYTES_RADIX);
}

static void add_run_edges(GArray *edges, GArray *limits) {
    static const size_t sizes[] = {0, 1, 15, 16, 17, 63, 64, 65, 255, 256, 257, RUN_SIZE_MAX};
    for (size_t i = 0; i < G_N_ELEMENTS(sizes); i++)
        numbers_add_once(edges, draw_run_of_size(sizes[i]));
    numbers_add_once(limits, draw_run_of_size(RUN_SIZE_MAX));
}

/* Besides its own limits, those of the narrower types in which the code might store it. */
void draw_edges(const Type *type, GArray *edges, GArray *limits) {
    static const int widths[] = {7, 8, 15, 16, 24, 31, 32, 53, 63};
    for (size_t i = 0; i < type->n_members; i++)
        numbers_add_once(edges, type->members[i].value);
    if (type->sort == SORT_BYTES)
        add_run_edges(edges, limits);
    if (type_is_choice(type) || type->sort == SORT_BYTES)
        return;
    numbers_add_once(limits, type->min);
    numbers_add_once(limits, type->max);
    const Number near_limits[] = {type->min, type->max, type->min + 1, type->max - 1};
    for (size_t i = 0; i < G_N_ELEMENTS(near_limits); i++)
        numbers_add_once(edges, near_limits[i]);
    for (size_t i = 0; i < G_N_ELEMENTS(widths); i++) {
        const Number power = (Number)1 << widths[i];
        const Number near_power[] = {power - 1, power, -power - 1};
        for (size_t j = 0; j < G_N_ELEMENTS(near_power); j++)
            if (type_admits(type, near_power[j]))
                numbers_add_once(edges, near_power[j]);
    }
}
