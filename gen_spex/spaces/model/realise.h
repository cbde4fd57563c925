/* From a model of the solver to an execution that can be run. */
#pragma once

#include "gen_spex/spaces/model/model_space.h"

/* Finds an execution of `query` in which `also`, a formula over the pair's frame, holds. The
 * ModelSample has a script and a suffix, or a doubt that says which could not be found. Its
 * `model` is one of the query, and shows the same visible values if `also` fixes them. */
Search realise(ModelSpace *space, const Query *query, Z3_ast also, Sample **sample);
