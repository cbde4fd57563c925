#include "gen_spex/infer/cells.h"

Cells cells_start(Space *space) {
    GArray *all = g_array_new(FALSE, TRUE, sizeof(Bits));
    g_array_set_size(all, 1);
    return (Cells){.all = arena_own(space->arena, all, (GDestroyNotify)g_array_unref)};
}

static void split_cell(const Cells *cells, Space *space, Bits cell, size_t predicate,
                       GArray *halves) {
    Query query = {.want = WANT_ANY, .cube = cube_of(&cell, &cells->vocabulary)};
    bool other_is_empty = false;
    for (int value = 0; value < 2; value++) {
        cube_put(&query.cube, predicate, value);
        bits_put(&cell, predicate, value);
        if (!other_is_empty && space->class->exists(space, &query, NULL) == SEARCH_NONE)
            other_is_empty = true;
        else
            g_array_append_val(halves, cell);
    }
}

bool cells_extend(Cells *cells, Space *space, const Bits *predicates) {
    const Bits missing = bits_without(predicates, &cells->vocabulary);
    BITS_FOR_EACH (predicate, &missing) {
        g_autoptr(GArray) halves = g_array_new(FALSE, FALSE, sizeof(Bits));
        for (guint i = 0; i < cells->all->len; i++)
            split_cell(cells, space, g_array_index(cells->all, Bits, i), predicate, halves);
        if (halves->len > CELLS_MAX || space_expired(space))
            return false;
        g_array_append_vals(g_array_set_size(cells->all, 0), halves->data, halves->len);
        bits_put(&cells->vocabulary, predicate, true);
    }
    return true;
}

bool cells_contain(const Cells *cells, const Bits *cell) {
    for (guint i = 0; i < cells->all->len; i++)
        if (bits_equal(&g_array_index(cells->all, Bits, i), cell))
            return true;
    return false;
}
