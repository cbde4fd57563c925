/* Learns the condition of one pair: Gen-SPEX, the proof, and the growing vocabulary. */
#pragma once

#include "gen_spex/infer/pair_sampler.h"

/* Fills in all of `pair` but its evidence and domain, and returns the condition as a formula over
 * the space's predicates. NULL on a finding. */
Formula *learn_pair(Space *space, Pair *pair, GError **error);

/* The same, for a caller that goes on asking. */
Formula *learn_with_sampler(PairSampler *sampler, GError **error);
