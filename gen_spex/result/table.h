/* Formats a result as the table that `spex learn` prints. */
#pragma once

#include "gen_spex/result/result.h"

/* A title, an aligned row for each pair, then the bounds and notes. */
char *table_text(const Result *result, bool colour);
