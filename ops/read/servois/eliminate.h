/* Eliminates variables from a formula that may read arrays, guided by one of its models. */
#pragma once

#include "ops/read/servois/term_walk.h"

/* project_onto, where `kept` (Z3_ast) are the constants to keep. It gives `model` a value for each
 * constant that it makes. */
GPtrArray *eliminate(Smt *smt, Z3_model model, Z3_ast formula, const GPtrArray *kept);

/* A formula over `kept` that holds in `model`, and wherever it holds the other constants can make
 * `formula` true. At worst it gives the value of each of `kept`. */
Z3_ast eliminate_region(Smt *smt, Z3_model model, Z3_ast formula, const GPtrArray *kept);
