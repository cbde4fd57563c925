/* The predicates of a Servois file's pair. They are read off its formulas; the file's own hints
 * play no part. */
#pragma once

#include "gen_spex/spaces/servois/servois_space.h"

/* Adds the usual ones: flags, equalities, membership, and the tests that the methods make. */
void servois_vocabulary_start(ServoisSpace *space);

/* As in SpaceClass. */
void servois_vocabulary_refine(Space *base, const Sample *sample, const Cube *cube, bool needed);
