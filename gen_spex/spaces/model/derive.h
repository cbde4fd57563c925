/* New predicates, read off the reason why some execution does not commute. */
#pragma once

#include "gen_spex/spaces/model/model_space.h"

/* SpaceClass.enrich */
void derive_predicates(ModelSpace *space, const ModelSample *commuting, const Cube *cube,
                       bool needed);

/* SpaceClass.reasons. Only the `state` view can see them, so in the others there are none. */
Bits derive_reasons(ModelSpace *space, ModelSample *commuting);
