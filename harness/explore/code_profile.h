/* What exploring finds out about the code before it turns to any pair. */
#pragma once

#include "harness/explore/batch_runner.h"
#include "harness/generate/generator.h"

/* After so many calls, the code begins to answer in another way. */
typedef struct {
    Filler filler;
    size_t length;
    bool announced; /* the filler's own answers show it, as when `push` returns false */
} Capacity;

typedef struct {
    Arena *arena;
    BatchRunner *batches;
    const Description *description;
    unsigned effort;
    guint64 scale; /* multiplies every budget: the effort, and more where probes are long */
    Generator *generator;
    const GArray *constants; /* those of the generator's boundaries */
    GArray *capacities;      /* of Capacity */
    GArray *probes;          /* of Probe: all but the random ones, cheapest first */
    GArray *in_use;          /* of Probe: those that have been needed to tell states apart */
} CodeProfile;

/* Knows only what the text says. `integers` are those of description_integers. */
CodeProfile *code_profile_new(Arena *arena, BatchRunner *batches, const GArray *integers,
                              unsigned effort);
