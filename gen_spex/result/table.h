/* Formats a result as the table that `spex learn` prints. */
#pragma once

#include "gen_spex/result/result.h"

/* A title, an aligned row for each pair, then the bounds and notes. */
char *table_text(const Result *result, bool colour);

/* The parts that the matrix has too. */
typedef enum {
    STYLE_PLAIN,
    STYLE_BOLD,
    STYLE_FAINT,
    STYLE_RED,
    STYLE_GREEN,
    STYLE_YELLOW
} TextStyle;
void table_append_styled(GString *out, bool colour, TextStyle style, const char *text);
/* What follows the result's name in the title, for g_free. */
char *table_subtitle(const Result *result);
