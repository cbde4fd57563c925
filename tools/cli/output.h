/* Writing results and messages. */
#pragma once

#include "ops/text/source.h"

/* Writes all of `text` to stdout, unbuffered, or says why not (a full disk, a closed pipe). */
bool output_print(const char *text, GError **error);
/* Replaces the file at `path` whole or not at all; through a link, it replaces the link's target.
 * A device or a pipe is written in place. NULL and "-" mean stdout. */
bool output_write(const char *path, const char *text, GError **error);

/* Whether what is written to `descriptor` may be coloured: a terminal, and no NO_COLOR. */
bool output_colour(int descriptor);

/* The columns of the terminal at `descriptor`; 80 if it does not say. */
size_t output_width(int descriptor);

/* Prints `error` on stderr and returns its exit code. */
int output_error(const GError *error);
/* Prints "spex: ", the message and a newline on stderr. */
void output_message(const char *format, ...) G_GNUC_PRINTF(1, 2);

/* Of two exit codes, the one that matters more: bad input, then a finding, then partial. */
int exit_worst(int one, int other);
