/* Finds the types in a header with no tags that may be its container, and their functions. */
#pragma once

#include "ops/read/header/handle.h"

typedef struct {
    Handle handle;
    GPtrArray *family; /* of Declaration *: the functions that take or return it */
    size_t merit;
} CandidateType;

/* The header's functions (Declaration *), each once. With `included`, also those of the files that
 * it includes; of the system's only if the header is one, or the options name a type or functions.
 */
GPtrArray *unit_functions(const Input *input, const Unit *unit, bool included);

/* Of CandidateType, the likeliest first; just the type that the options name, if they do. */
GArray *candidate_types(const Input *input, const Unit *unit, const GPtrArray *functions);

/* Whether --only and --skip let this function be an operation. */
bool function_is_wanted(const LibraryOptions *options, const Declaration *function);
