/* A concept file: variables, predicates over them, and what is known to begin with. */
#pragma once

#include "ops/lang/expr.h"
#include "ops/read/node.h"

enum { CONCEPT_VARIABLES_MAX = 64 };

typedef enum { CONCEPT_CONJUNCTION, CONCEPT_DISJUNCTION, CONCEPT_ANY } ConceptShape;

const char *concept_shape_name(ConceptShape shape);

/* A value for each variable, as an EXPR_LITERAL of its sort. */
typedef struct {
    const Expr *values[CONCEPT_VARIABLES_MAX];
    Place place; /* where it was written; nowhere if spex made it */
    bool positive;
} Point;

typedef struct {
    const char *name;
    Place place;
    ConceptShape shape;
    bool negations;
    size_t n_variables;
    const char *names[CONCEPT_VARIABLES_MAX];
    Type types[CONCEPT_VARIABLES_MAX];
    GPtrArray *predicates; /* of checked Exprs, whose slots are the variables */
    GPtrArray *examples;   /* of Points; in a chart pattern, the first is the chart */
    bool is_chart;         /* the variables are a chart's turning points, ranked from 1 */
} Concept;

/* It lives in `arena`. */
const Concept *concept_read(Arena *arena, const Source *source, GError **error);

/* From a mapping like {x: 1, y: 2.5}. */
Point *point_read(Arena *arena, const Concept *concept, const Node *node, GError **error);
/* That mapping again; with `quote` the names are quoted, which makes it JSON. */
char *point_text(const Concept *concept, const Point *point, bool quote);
/* A number, with or without decimals, as a literal. */
const Expr *decimal_read(Arena *arena, const Node *node, const char *what, GError **error);
/* `true` or `false`, as a literal. */
const Expr *truth_read(Arena *arena, const Node *node, const char *what, GError **error);
