/* A domain whose cells are listed: satisfiability is a few bit operations. */
#include "gen_spex/learner/columns.h"
#include "gen_spex/learner/domain.h"

typedef struct {
    Domain domain;
    Bits *cells;
    Columns columns;
} ListedDomain;

static Rows *rows_of(const Columns *columns, const Region *region) {
    Rows *rows = columns_all(columns);
    columns_keep(columns, rows, &region->within);
    for (size_t i = 0; region->outside && i < region->outside->cubes->len; i++) {
        const Cube *cube = formula_cube(region->outside, i);
        const Bits conflicts = cube_conflicts(cube, &region->within);
        if (bits_empty(&conflicts))
            columns_remove(columns, rows, cube);
    }
    return rows;
}

/* A literal that would leave no cell completes an unsat core, and is the one that gives way. */
static bool nearest(Domain *domain, const Region *region, const Cube *wanted, Bits *cell) {
    const ListedDomain *listed = (ListedDomain *)domain;
    const Columns *columns = &listed->columns;
    g_autofree Rows *rows = rows_of(columns, region);
    if (columns_first(columns, rows) == columns->count)
        return false;
    BITS_FOR_EACH (predicate, &wanted->care) {
        const bool value = bits_has(&wanted->value, predicate);
        if (columns_any_with(columns, rows, predicate, value))
            columns_keep_literal(columns, rows, predicate, value);
    }
    *cell = listed->cells[columns_first(columns, rows)];
    return true;
}

static void release(Domain *domain) {
    ListedDomain *listed = (ListedDomain *)domain;
    g_free(listed->cells);
    columns_clear(&listed->columns);
}

Domain *domain_of_cells(const Bits *vocabulary, const Bits *cells, size_t count) {
    ListedDomain *listed = g_new(ListedDomain, 1);
    listed->domain = (Domain){.vocabulary = *vocabulary, .nearest = nearest, .release = release};
    listed->cells = g_memdup2(cells, count * sizeof(Bits));
    listed->columns = columns_of(vocabulary, cells, count);
    return &listed->domain;
}
