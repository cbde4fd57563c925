/* Picks, from all that the code wrote to stderr, what explains its end. */
#pragma once

#include <stdbool.h>

/* A few lines, each ending in a newline and safe to print; perhaps none. They are a sanitizer's
 * report if there is one, and *from_sanitizer says so. */
char *stderr_excerpt_pick(const char *text, bool *from_sanitizer);
