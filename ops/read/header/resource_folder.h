/* Finds the headers that come with a compiler, such as stddef.h, for libclang. It looks for them
 * where it was built to lie, and so fails once it has been moved. */
#pragma once

#include "ops/text/arena.h"

/* The resource folder that goes with the libclang at `library`, or NULL. */
const char *resource_folder_find(Arena *arena, const char *library);
