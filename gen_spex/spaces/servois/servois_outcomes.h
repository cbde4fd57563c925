/* Checks an execution of a Servois file under every outcome that `ensures` leaves open. */
#pragma once

#include "gen_spex/spaces/servois/servois_space.h"

/* Whether the execution of *model has outcomes that disagree. If so, *model becomes a model of that
 * conflict, and encoding.commutes no longer holds of it, nor of others for which the same reason
 * holds. */
SearchResult outcomes_find_conflict(ServoisSpace *space, Z3_model *model);
