/* The cells of a vocabulary: the truth assignments to its predicates that some example has. */
#pragma once

#include "gen_spex/learner/formula.h"

#include <z3.h>

/* The cells that satisfy `within` and none of the cubes of `outside`. */
typedef struct {
    Cube within;
    const Formula *outside; /* whether it is negated does not matter; NULL for none */
} Region;

typedef struct Domain Domain;

/* Each kind of domain starts with this. */
struct Domain {
    Bits vocabulary;
    bool gave_up; /* the solver did not know, so a search that found nothing proves nothing */
    bool (*nearest)(Domain *domain, const Region *region, const Cube *wanted, Bits *cell);
    void (*release)(Domain *domain);
};

/* Copies the cells, which are distinct subsets of `vocabulary`. */
Domain *domain_of_cells(const Bits *vocabulary, const Bits *cells, size_t count);

/* The cells of the models of `solver`, over the predicates 0 to count - 1. Borrows the solver, and
 * adds the definitions of some new constants to it. The context must keep its terms alive. */
Domain *domain_of_solver(Z3_context z3, Z3_solver solver, const Z3_ast *predicates, size_t count);

void domain_free(Domain *domain);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(Domain, domain_free)

/* Finds a cell of the region. `cell` may be NULL. */
bool domain_find(Domain *domain, const Region *region, Bits *cell);

/* Finds one that is nearest to `wanted`: no cell of the region violates only a part of the
 * literals that it violates. */
bool domain_nearest(Domain *domain, const Region *region, const Cube *wanted, Bits *cell);

/* A nearest cell (Bits) for each set of literals that can be violated so, up to `limit` of them. */
GArray *domain_all_nearest(Domain *domain, const Region *region, const Cube *wanted, size_t limit);

/* Finds a cell on which the two formulas differ. */
bool domain_distinguish(Domain *domain, const Formula *x, const Formula *y, Bits *cell);

/* Every cell (Bits), or NULL if there are more than `limit`. */
GArray *domain_list(Domain *domain, size_t limit);
