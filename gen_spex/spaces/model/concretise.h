/* Turns a solution that Z3 found into an execution that can be run, with the calls to set it up. */
#pragma once

#include "gen_spex/spaces/model/model_space.h"

/* Finds an execution of `query` in which `also`, a formula over the pair's frame, holds. The
 * ModelSample has a script and a suffix, or its `missing` says which was not found. Its
 * `model` is one of the query, and shows the same visible values if `also` fixes them. */
SearchResult concretise_execution(ModelSpace *space, const Query *query, Z3_ast also,
                                  Sample **sample);
