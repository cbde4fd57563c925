/* Turns the learner's queries into Z3 formulas, for the spaces that use a solver. */
#pragma once

#include "gen_spex/infer/space.h"
#include "ops/smt/theory.h"

/* The formulas that a query is made of. */
typedef struct {
    Smt *smt;
    Z3_ast commutes, conflicts;
    Z3_ast look_alikes; /* over what the view sees: where a conflict is known to look the same */
    Z3_ast predicates[PREDICATES_MAX];
} QueryEncoding;

/* The formulas (Z3_ast) that together say `query`. */
GPtrArray *query_encode(const QueryEncoding *encoding, const Query *query);

SearchResult search_result_of(Z3_lbool answer);

/* How many literals of one conflict become predicates at a time; each may double the cells. */
enum { DERIVED_AT_ONCE_MAX = 6 };
/* What the text of a derived predicate adds to its weight, so that short ones are preferred. */
size_t weight_of_length(const char *text);
