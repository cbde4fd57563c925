/* Results that the program learned with no model. */
#pragma once

#include "gen_spex/result/result.h"
#include "tests/support/project.h"

#define SPECS SPEX_SOURCE_DIR "/specs/"
#define TESTED_DATA SPEX_SOURCE_DIR "/tests/gen_spex/spaces/tested/data/"

/* Runs `spex learn` with these words, and asserts that no pair is partial. */
Result *learn_result(const char *const *words);
#define learned(...) learn_result((const char *const[]){__VA_ARGS__, NULL})

/* Expects the pair to be tested, with this label and in these words. */
void expect_pair(const Result *result, const char *a, const char *b, Precision precision,
                 const char *condition);
void expect_bound(const Result *result, const char *part);
