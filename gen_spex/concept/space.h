/* A concept's variables and predicates in Z3: from points to cells, and back. */
#pragma once

#include "gen_spex/concept/enumeration.h"
#include "ops/smt/smt.h"

typedef struct {
    const Concept *concept;
    Smt *smt;
    Arena *arena;
    Z3_solver solver; /* holds the variables' ranges */
    Z3_ast variables[CONCEPT_VARIABLES_MAX];
    Z3_ast predicates[PREDICATES_MAX];
    const Enumeration *enumeration; /* NULL with too many points: the solver is then the domain */
    Domain *domain;
} ConceptSpace;

/* Lives in `arena`, which must be freed before `smt`. */
ConceptSpace *concept_space_new(Smt *smt, Arena *arena, const Concept *concept);

Bits concept_space_cell_of(const ConceptSpace *space, const Point *point);

/* A point of the cell, with values as small and round as it allows. */
Point *concept_space_point_in(ConceptSpace *space, const Bits *cell, GError **error);

/* The error for a solver that gave up. Returns false. */
bool concept_space_fail_undecided(const ConceptSpace *space, GError **error);
