/* Writes what was learned about one pair as JSON, and reads it back. */
#pragma once

#include "gen_spex/result/document.h"
#include "gen_spex/result/pair.h"

/* As a result holds it. */
json_t *pair_to_json(const Description *description, const Pair *pair);
/* The same with `asked` and `timed_out`, for a pipe or the cache. */
json_t *pair_to_record(const Description *description, const Pair *pair);

/* Reads either; NULL if the document has a fault. The condition is not parsed. */
Pair *pair_from_json(const Description *description, Item item);
