/* The predicates of a pair that has a model: the usual candidates, and new ones that are read off
 * the reason why some execution does not commute. */
#pragma once

#include "gen_spex/spaces/model/model_space.h"

void model_vocabulary_start(ModelSpace *self);

/* These three are as in SpaceClass. Only the `state` view has reasons. */
bool model_vocabulary_add_condition(Space *space, const Snippet *condition, GError **error);
void model_vocabulary_refine(Space *base, const Sample *commuting, const Cube *cube, bool needed);
Bits model_vocabulary_reasons(Space *base, Sample *commuting);

/* The axioms (Z3_ast) from which to project, in a new array. Those that say which numbers are
 * visible runs of bytes are left out: every query has them, and they would cut a region into
 * pieces. */
GPtrArray *model_vocabulary_axioms(const ModelSpace *space);
