/* Chart patterns: concepts over the order of the turning points of a price series. */
#pragma once

#include "gen_spex/concept/concept.h"
#include "gen_spex/learner/formula.h"

/* Fills in all of `concept` but its name, from the one example series. */
bool chart_read(Arena *arena, Concept *concept, const Node *series, GError **error);
/* A further example, with as many turning points. */
Point *chart_point_read(Arena *arena, const Concept *concept, const Node *series, GError **error);

/* Lines of ASCII, one level for each rank, with the points' names below. */
char *chart_draw(const Concept *concept, const Point *point);
