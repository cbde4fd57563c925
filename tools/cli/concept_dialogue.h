/* Puts the questions of `spex concept` to a person: on stderr, with answers from stdin. */
#pragma once

#include "gen_spex/concept/concept_learner.h"

/* Says what is about to happen, and how to answer. */
void dialogue_begin(const Concept *concept, size_t resumed, const char *answers_path);

ConceptOracle dialogue_oracle(const Concept *concept);
