/* Writes a description as YAML that a person can read and edit, and that reads back the same. */
#pragma once

#include "ops/lang/description.h"

/* The commented text, for g_free, of a description that has an implementation. Its
 * paths are relative to `folder`, or with NULL to the current one. `preprocessor` holds the words
 * of -I and -D to keep in it, then NULL; or is NULL. */
char *description_to_yaml(const Description *description, const char *folder,
                          const char *const *preprocessor);
