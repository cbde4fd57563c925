/* Results and calls for the tests of exports. */
#pragma once

#include "gen_spex/result/result.h"
#include "ops/run/interpret.h"
#include "tests/support/project.h"

#define SAMPLES_DATA SPEX_SOURCE_DIR "/tests/tools/export/data"

/* Of Result *: all those in results/. */
GPtrArray *samples_bundled(void);
Result *samples_read(const char *path);

/* A result of `view` for data/awkward.yaml, in which every pair has a random condition. */
Result *samples_random(GRand *random, View view);
/* The same with no bit operators, which among products and quotients are slow to solve. */
Result *samples_random_arithmetic(GRand *random, View view);

void samples_add_pair(Result *result, size_t a, size_t b, const char *condition);

/* The text of an export; `format` is its name. It lives as long as the scratch folder, where it is
 * also written to `file`. */
const char *samples_export(Scratch *scratch, const Result *result, const char *format,
                           const char *file);

/* Mostly a few small values, so that they collide; with `extreme`, also the limits of the type. */
Number samples_value(GRand *random, const Type *type, bool extreme);
/* A call that the model allows, with its results, having been run on `state`. */
Call samples_step(GRand *random, State *state, bool extreme);

/* "clang", or the test is skipped. Its ThreadSanitizer keeps its records differently from gcc's. */
const char *samples_clang(void);
