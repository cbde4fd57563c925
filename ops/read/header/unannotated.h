/* Reads a header with no tags, by guessing. */
#pragma once

#include "ops/read/header/guess.h"

/* Adds one description, with no model, whose `assumptions` say what was guessed. */
bool unannotated_read(Input *input, GError **error);

/* The following live in the input's arena. */

/* The name for a description of the whole header: that of its file, made fit. */
const char *header_description_name(const Input *input);

/* The C file of the header's name, beside it or in a `src` folder beside its own folder: its path
 * from the header's folder, or NULL. */
const char *header_source_file(const Input *input);
