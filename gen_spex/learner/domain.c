#include "gen_spex/learner/domain.h"

void domain_free(Domain *domain) {
    if (!domain)
        return;
    domain->release(domain);
    g_free(domain);
}

bool domain_nearest(Domain *domain, const Region *region, const Cube *wanted, Bits *cell) {
    return !domain->gave_up && domain->nearest(domain, region, wanted, cell) && !domain->gave_up;
}

bool domain_find(Domain *domain, const Region *region, Bits *cell) {
    Bits unused;
    return domain_nearest(domain, region, &(Cube){0}, cell ? cell : &unused);
}

GArray *domain_all_nearest(Domain *domain, const Region *region, const Cube *wanted, size_t limit) {
    g_autoptr(Formula) outside = region->outside ? formula_copy(region->outside) : formula_new();
    const Region rest = {region->within, outside};
    GArray *cells = g_array_new(false, false, sizeof(Bits));
    Bits cell;
    while (cells->len < limit && domain_nearest(domain, &rest, wanted, &cell)) {
        g_array_append_val(cells, cell);
        const Bits violated = cube_violated(wanted, &cell);
        const Cube no_nearer = cube_of(&cell, &violated);
        formula_add(outside, &no_nearer);
    }
    return cells;
}

/* Finds a cell that is in a cube of `x`, and in a cube of `y` just if `in_y`. */
static bool find_in_cubes(Domain *domain, const Formula *x, const Formula *y, bool in_y,
                          Bits *cell) {
    for (size_t i = 0; i < x->cubes->len; i++) {
        const Cube *cube = formula_cube(x, i);
        if (!in_y && domain_find(domain, &(Region){*cube, y}, cell))
            return true;
        for (size_t j = 0; in_y && j < y->cubes->len; j++) {
            const Cube *other = formula_cube(y, j);
            const Bits conflicts = cube_conflicts(cube, other);
            const Cube both = {bits_or(&cube->care, &other->care),
                               bits_or(&cube->value, &other->value)};
            if (bits_empty(&conflicts) && domain_find(domain, &(Region){.within = both}, cell))
                return true;
        }
    }
    return false;
}

bool domain_distinguish(Domain *domain, const Formula *x, const Formula *y, Bits *cell) {
    if (x->negated == y->negated)
        return find_in_cubes(domain, x, y, false, cell) || find_in_cubes(domain, y, x, false, cell);
    g_autoptr(Formula) either = formula_copy(x);
    g_array_append_vals(either->cubes, y->cubes->data, y->cubes->len);
    return find_in_cubes(domain, x, y, true, cell) ||
           domain_find(domain, &(Region){.outside = either}, cell);
}

/* Lists the cells of `within` that differ from `cell`, which is one of them, from predicate `from`
 * on. Splitting keeps each query small, where blocking every cell found would not. */
static void list_others(Domain *domain, Cube within, Bits cell, size_t from, size_t limit,
                        GArray *cells) {
    g_array_append_val(cells, cell);
    for (size_t predicate = bits_next(&domain->vocabulary, from);
         predicate < PREDICATES_MAX && cells->len <= limit;
         predicate = bits_next(&domain->vocabulary, predicate + 1)) {
        Bits other;
        cube_put(&within, predicate, !bits_has(&cell, predicate));
        if (domain_find(domain, &(Region){.within = within}, &other))
            list_others(domain, within, other, predicate + 1, limit, cells);
        cube_put(&within, predicate, bits_has(&cell, predicate));
    }
}

GArray *domain_list(Domain *domain, size_t limit) {
    g_autoptr(GArray) cells = g_array_new(false, false, sizeof(Bits));
    Bits first;
    if (domain_find(domain, &(Region){0}, &first))
        list_others(domain, (Cube){0}, first, 0, limit, cells);
    return cells->len <= limit && !domain->gave_up ? g_steal_pointer(&cells) : NULL;
}
