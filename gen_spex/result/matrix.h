/* Formats a result with many operations for a terminal: a triangle of short codes, and under it the
 * condition that each code stands for. */
#pragma once

#include "gen_spex/result/result.h"

/* Whether a row for each pair would be too many to take in. */
bool matrix_is_better(const Result *result);

/* Its lines fit in `width` columns, unless one word does not. */
char *matrix_text(const Result *result, bool colour, size_t width);
