/* Results that the program learned with no model. */
#pragma once

#include "gen_spex/result/result.h"
#include "tests/support/project.h"

#define SPECS SPEX_SOURCE_DIR "/specs/"
#define TESTED_DATA SPEX_SOURCE_DIR "/tests/gen_spex/spaces/tested/data/"

/* Runs `spex learn --no-infer` with these words, and asserts that no pair is partial. */
#define learned(...) learn_result(false, (const char *const[]){__VA_ARGS__, NULL})
/* The same, where some may be. */
#define learned_in_part(...) learn_result(true, (const char *const[]){__VA_ARGS__, NULL})
Result *learn_result(bool may_be_partial, const char *const *words);

const Pair *pair_named(const Result *result, const char *a, const char *b);

/* Expects the pair to be tested, with this label and in these words. */
void expect_pair(const Result *result, const char *a, const char *b, Precision precision,
                 const char *condition);
void expect_note(const Result *result, const char *a, const char *b, const char *part);
void expect_bound(const Result *result, const char *part);
