/* Random domains with dependent predicates, random targets, and an oracle that keeps count. */
#pragma once

#include "gen_spex/learner/learner.h"

typedef struct {
    GRand *random;
    size_t n_predicates;
    Bits vocabulary;
    GArray *cells; /* of Bits */
    Domain *domain;
    Formula *target;
    GHashTable *asked;
    size_t counterexamples;
} World;

/* Predicates are comparisons and remainders of `variables` integers in 0..range - 1. With
 * `solved` the domain is Z3's, and otherwise the list of cells. The target is `false`. */
World *world_new(guint32 seed, size_t variables, int range, size_t predicates, Z3_context solved);
/* Free Booleans. */
World *world_of_booleans(guint32 seed, size_t predicates);
void world_free(World *world);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(World, world_free)

const Bits *world_cell(const World *world, size_t index);
const Bits *world_random_cell(World *world);
/* At most `size` literals that are true of some cell. */
Cube world_random_cube(World *world, size_t size);
void world_random_target(World *world, size_t cubes, size_t size);

/* Fails the test if it is asked about a cell twice, or about one that does not exist. */
Oracle world_oracle(World *world);
Prover world_prover(World *world);
bool world_agrees(const World *world, const Formula *formula);
